import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromiumOptions } from '../support/chromium.js';

// Each browser has the test's server as its proxy, so whatever else it tries to reach is refused there.

function firefox(url: URL, profile: string) {
  const preferences = {
    'network.proxy.type': 1,
    'network.proxy.http': url.hostname,
    'network.proxy.http_port': Number(url.port),
    'network.proxy.ssl': url.hostname,
    'network.proxy.ssl_port': Number(url.port),
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'network.dns.disablePrefetch': true,
    'network.trr.mode': 5,
    'app.normandy.enabled': false,
    'app.update.auto': false,
    'browser.newtabpage.enabled': false,
    'browser.region.network.url': '',
    'browser.safebrowsing.downloads.enabled': false,
    'browser.safebrowsing.malware.enabled': false,
    'browser.safebrowsing.phishing.enabled': false,
    'browser.safebrowsing.update.enabled': false,
    'browser.startup.homepage_override.mstone': 'ignore',
    'datareporting.healthreport.uploadEnabled': false,
    'datareporting.policy.dataSubmissionEnabled': false,
    'datareporting.usage.uploadEnabled': false,
    'dom.push.connection.enabled': false,
    'extensions.getAddons.cache.enabled': false,
    'extensions.systemAddon.update.enabled': false,
    'extensions.update.enabled': false,
    'media.gmp-manager.updateEnabled': false,
    'toolkit.telemetry.enabled': false,
  };
  const lines = Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  return [process.env.FIREFOX_PATH ?? 'firefox-esr', '--headless', '--no-remote', '--profile', profile, url.href];
}

function webkit(url: URL) {
  const installed = readdirSync('/usr/lib')
    .flatMap((folder) => ['4.1', '4.0'].map((api) => `/usr/lib/${folder}/webkit2gtk-${api}/MiniBrowser`))
    .find(existsSync);
  const program = process.env.MINIBROWSER_PATH ?? installed ?? 'MiniBrowser';
  const options = ['--private', `--proxy=${url.origin}`, `--ignore-host=${url.hostname}`];
  return ['xvfb-run', '--auto-servernum', program, ...options, url.href];
}

function chromium(url: URL, profile: string) {
  const { executablePath = 'chromium', args } = chromiumOptions();
  const quiet = ['--no-first-run', '--disable-background-networking', '--disable-component-update'];
  // As under Playwright, there is no sandbox: Chromium cannot start with one as root.
  const options = ['--headless', '--no-sandbox', `--user-data-dir=${profile}`, `--proxy-server=${url.origin}`];
  return [executablePath, ...args, ...quiet, ...options, url.href];
}

const COMMANDS = { firefox, webkit, chromium };
export type Browser = keyof typeof COMMANDS;

/** Opens the address with a throwaway profile. `exited` resolves with all that the browser printed. */
export function launch(browser: Browser, url: URL) {
  const profile = mkdtempSync(join(tmpdir(), `${browser}-`));
  const env = {
    PATH: process.env.PATH,
    HOME: profile,
    TMPDIR: profile,
    LANG: 'C.UTF-8',
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    MOZ_CRASHREPORTER_DISABLE: '1',
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  // `timeout` passes a signal on to all of the browser's processes, and ends them if this process dies first.
  const child = spawn('timeout', ['--kill-after=10', '900', ...COMMANDS[browser](url, profile)], { env });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  child.on('error', (error) => (output += error.message));
  const exited = new Promise<string>((resolve) => child.on('exit', () => resolve(output)));
  const closed = new Promise((resolve) => child.on('close', resolve));
  return {
    exited,
    async close() {
      child.kill();
      await closed;
      rmSync(profile, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
