// @vitest-environment jsdom
import '@angular/compiler';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import ts from 'typescript';
import { afterEach } from 'vitest';
import { documentedFiles } from '../support/angularDocs.js';

TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());
afterEach(() => void TestBed.resetTestingModule());

// The tests here are those of the recipe. Each worker has a folder, because two projects run this file.
const folder = resolve(`test/docs/generated/angular-${process.env.VITEST_POOL_ID}`);
const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022, experimentalDecorators: true };
mkdirSync(folder, { recursive: true });
for (const [name, code] of documentedFiles)
  writeFileSync(resolve(folder, name.replace(/ts$/, 'js')), ts.transpile(code, compilerOptions));
await import(resolve(folder, 'rows.service.spec.js'));
