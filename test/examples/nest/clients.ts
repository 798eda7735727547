import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { expect, it, onTestFinished } from 'vitest';
import { chromiumOptions } from '../../support/chromium.js';
import { sh } from '../../support/shell.js';
import { noise } from '../../support/streams.js';
import { webm } from './webm.js';

const SIDE = 64;

async function openPage(url) {
  const browser = await chromium.launch(chromiumOptions());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${url}/media/alphabet`);
  return page;
}

/** In the browser: a VP8 key frame of each colour. */
async function encodeFrames([colours, side]) {
  const frames = [];
  const output = (chunk) => {
    const bytes = new Uint8Array(chunk.byteLength);
    chunk.copyTo(bytes);
    frames.push([...bytes]);
  };
  const encoder = new VideoEncoder({ output, error: reportError });
  encoder.configure({ codec: 'vp8', width: side, height: side });
  const context = new OffscreenCanvas(side, side).getContext('2d');
  for (const [second, colour] of colours.entries()) {
    context.fillStyle = colour;
    context.fillRect(0, 0, side, side);
    const frame = new VideoFrame(context.canvas, { timestamp: second * 1e6, duration: 1e6 });
    encoder.encode(frame, { keyFrame: true });
    frame.close();
  }
  await encoder.flush();
  return frames;
}

/** In the browser: where a video stands after seeking. */
async function seek(time) {
  const video = document.body.appendChild(document.createElement('video'));
  const event = (name) =>
    new Promise((resolve, reject) => {
      video.addEventListener(name, resolve);
      video.onerror = () => reject(new Error(video.error.message));
    });
  Object.assign(video, { preload: 'metadata', src: '/media/videos/a.webm' });
  await event('loadedmetadata');
  video.currentTime = time;
  await event('seeked');
  return video.currentTime;
}

/** In the browser: which of red, green and blue the video shows. */
function shownColour() {
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  context.drawImage(document.querySelector('video'), 0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)].map((value) => value > 127);
}

/** In the browser: posts a document of 50 MB, and compares the answer with what it held. */
async function postInvoice() {
  const block = crypto.getRandomValues(new Uint8Array(37_500));
  const digits = btoa(String.fromCharCode(...block));
  const body = new Blob(['<Invoice><Pdf>', ...Array(1000).fill(digits), '</Pdf></Invoice>'], { type: 'text/xml' });
  const response = await fetch('/invoices/pdf', { method: 'POST', body });
  const pdf = new Uint8Array(await response.arrayBuffer());
  return [response.headers.get('Content-Type'), pdf.length, pdf.every((byte, i) => byte === block[i % block.length])];
}

export function testClients(startExample, startManual) {
  it('lets curl take a range, and resume', async () => {
    const { url, cwd, send } = await startExample();
    const data = Buffer.from(noise(1_000_000));
    const { id } = JSON.parse((await send('POST', '/files', data)).body);
    const curl = (...options) =>
      sh(cwd, 'curl', '-sS', '--noproxy', '*', '-o', 'copy', '-w', '%{http_code} %{size_download}', ...options);

    expect(await curl('-r', '0-299999', `${url}/files/${id}`)).toBe('206 300000');
    expect(await curl('-C', '-', `${url}/files/${id}`)).toBe('206 700000');
    expect(readFileSync(join(cwd, 'copy')).equals(data)).toBe(true);
    expect(await curl('-r', '1000000-', `${url}/files/${id}`)).toMatch(/^416 /);
    expect(await curl('-r', '5-', '-H', 'If-Range: "old"', `${url}/files/${id}`)).toBe('200 1000000');
  });

  it("lets Chromium seek in a video, and post 50 MB to the guide's first example", async () => {
    const { url, videos, log } = await startManual();
    const page = await openPage(url);
    const colours = Array.from({ length: 60 }, (_, second) => (second === 50 ? 'blue' : 'red'));
    writeFileSync(join(videos, 'a.webm'), webm(await page.evaluate(encodeFrames, [colours, SIDE]), SIDE, 1_000_000));
    const starts = [];
    page.on('response', (response) => starts.push(Number(response.headers()['content-range']?.match(/\d+/)[0])));

    expect(await page.evaluate(seek, 50.5)).toBe(50.5);
    await expect.poll(() => page.evaluate(shownColour), { timeout: 60_000 }).toEqual([false, false, true]);
    expect(starts.filter((start) => start > 40_000_000)).not.toEqual([]);

    expect(await page.evaluate(postInvoice)).toEqual(['application/pdf', 37_500_000, true]);
    expect(log()).toBe('');
  });
}
