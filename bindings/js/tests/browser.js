import assert from 'node:assert/strict';
import {after, afterEach} from 'node:test';

import {chromium} from 'playwright-core';

import {run} from './support.js';

const executablePath = process.env.CHROMIUM ?? `${run('sh', ['-c', 'command -v chromium'])}`.trim();
const browser = await chromium.launch({executablePath, args: ['--disable-gpu', '--disable-quic']});
const errors = [];

afterEach(() => assert.deepEqual(errors.splice(0), []));
after(() => browser.close());

/** An error in the page fails the test. */
export async function open(address) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(address);
  return page;
}
