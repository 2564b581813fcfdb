// Whom the server refuses. Every request here goes to the server that the test started.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { promisify } from 'node:util';
import { everett, mortal, spin, test } from '../dap/programs.mjs';
import { askOver, serve, socketTo } from './browser.mjs';

async function statusOf(url, path, options = {}) {
  const [response] = await once(request(url.origin + path, options).end(), 'response');
  response.resume();
  return response.statusCode;
}

test('nothing is served without the token, or under another name or origin', async (t) => {
  const { url } = await serve(t, spin);
  const { search } = url;
  assert.match(url.href, /^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
  for (const path of ['/', '/page.js', '/page.css', '/dap', '/other']) {
    for (const wrong of [
      '',
      '?token=',
      search.slice(0, -1),
      `${search}0`,
      `?token=${'0'.repeat(32)}`,
    ])
      assert.equal(await statusOf(url, path + wrong), 403, path + wrong);
  }
  for (const path of ['/', '/page.js', '/page.css'])
    assert.equal(await statusOf(url, path + search), 200);
  assert.equal(await statusOf(url, `/other${search}`), 404);
  assert.equal(await statusOf(url, `/${search}`, { method: 'POST' }), 405);

  const withHeaders = (headers) => statusOf(url, `/${search}`, { headers });
  assert.equal(await withHeaders({ host: `localhost:${url.port}` }), 200);
  for (const host of ['other.invalid', `localhost.invalid:${url.port}`])
    assert.equal(await withHeaders({ host }), 403);
  for (const origin of ['http://other.invalid', 'null', 'http://127.0.0.1:1']) {
    assert.equal(await withHeaders({ origin }), 403);
    await assert.rejects(once(socketTo(url, search, { origin }), 'open'), /403/);
  }
  await assert.rejects(once(socketTo(url, ''), 'open'), /403/);
});

test('it listens on loopback only, each run has its own token, and a taken port is an error', async (t) => {
  const [{ url }, other] = await Promise.all([serve(t, spin), serve(t, spin)]);
  assert.notEqual(url.search, other.url.search);
  const port = Number(url.port).toString(16).toUpperCase().padStart(4, '0');
  const listening = readFileSync('/proc/net/tcp', 'utf8').match(
    new RegExp(`\\w+:${port}(?= 0+:0+ 0A)`, 'g'),
  );
  // The table can repeat a row if it changes while it is read.
  assert.deepEqual([...new Set(listening)], [`0100007F:${port}`]);

  const { status, stderr } = spawnSync(
    everett,
    ['ui', spin.program, '--no-open', '--port', url.port],
    { ...mortal, encoding: 'utf8' },
  );
  assert.equal(status, 2);
  assert.match(stderr, new RegExp(`port ${url.port}`));
});

test('a message that is too large closes only its own socket', async (t) => {
  const { url } = await serve(t, spin);
  const modest = socketTo(url, url.search, { origin: url.origin });
  await once(modest, 'open');
  // The second is more than the kernel buffers, so it is sent only if the server reads it all.
  for (const bytes of [2 ** 20 + 1, 2 ** 25]) {
    const large = socketTo(url);
    await once(large, 'open');
    const closed = once(large, 'close');
    await promisify(large.send).call(large, Buffer.alloc(bytes));
    assert.equal((await closed)[0], 1009);
  }
  modest.send('not JSON');
  assert.equal((await askOver(modest, 'disconnect')).success, true);
  assert.equal((await askOver(modest, 'everett/state')).success, true);
});
