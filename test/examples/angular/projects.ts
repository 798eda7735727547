import { readFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { createProject, installNode } from '../../support/projects.js';
import { shWith, userEnv } from '../../support/shell.js';

const NODE_FOR_ANGULAR_22 = '24.16.0';

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Gives a function like `sh`, for commands that need a Node that the newest Angular accepts. */
export async function shellWithNewNode() {
  return shWith({ PATH: [await installNode(NODE_FOR_ANGULAR_22), userEnv().PATH].join(delimiter) });
}

/** Copies the folder into a new project, and installs it with the packed library and `more`. */
export async function install(run, source, more = {}) {
  const folder = createProject(relative('docs/examples', source), ({ dependencies }) =>
    Object.assign(dependencies, more),
  );
  await run(folder, 'npm', 'install', '--ignore-scripts', '--prefer-offline');
  return folder;
}
