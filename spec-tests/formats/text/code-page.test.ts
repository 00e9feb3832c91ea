import { Flowable } from 'millrace';
import { decodeCsv } from 'millrace/formats';
import { expect, test } from 'vitest';
import { cut } from '../support.js';

/** Node cannot encode a code page, so its table is found by decoding. */
function encoded(text, encoding) {
  const table = new Map();
  const note = (...bytes) =>
    table.set(new TextDecoder(encoding).decode(Uint8Array.from(bytes), { stream: true }), bytes);
  if (encoding === 'shift_jis') for (let pair = 0x8140; pair < 0x9900; pair++) note(pair >> 8, pair & 255);
  for (let byte = 0; byte < 256; byte++) note(byte);
  return Uint8Array.from([...text].flatMap((character) => table.get(character)));
}

const read = (chunks, options?) => Flowable.from(chunks).compose(decodeCsv(options)).toList().toPromise();

test.each([
  ['windows-1252', 'Rent – the “Old Mill” at £5 a day'],
  ['windows-1252', 'Le garçon a déjà mangé à côté de la forêt près du château'],
  ['windows-1250', 'Příliš žluťoučký kůň se napil vody a šel přes řeku do města'],
  ['windows-1251', 'Поставка товаров для магазина на проспекте Мира в Москве'],
  ['shift_jis', '東京の天気は晴れです。これは日本語のテストの文章です'],
])('suggests %s for %j however it is cut, and guesses it', async (encoding, text) => {
  const bytes = encoded(`id,text\n0,plain\n1,${text}\n2,${text}\n`, encoding);
  const rows = ['plain', text, text].map((cell, id) => ({ id: String(id), text: cell }));
  for (const chunks of [[bytes], cut(bytes, [1])]) {
    await expect(read(chunks)).rejects.toMatchObject({ line: 3, suggestion: { encoding } });
    expect(await read(chunks, { guess: true })).toEqual(rows);
  }
});

test('a guess does not change to a code page after text that was UTF-8', async () => {
  const chunks = [Buffer.from('a,b\n1,é\n'), Buffer.from('2,é\n', 'latin1')];
  await expect(read(chunks, { guess: true })).rejects.toMatchObject({ line: 3 });
});

test.each([
  ['utf-16le', Buffer.from('Я,b\n1,2\n', 'utf16le')],
  ['utf-16be', Buffer.from('Я,b\n1,2\n', 'utf16le').swap16()],
  ['utf-8', Buffer.from('Я,b\n1,2\0\n')],
])('suggests %s at a zero byte', async (encoding, bytes) => {
  await expect(read([bytes])).rejects.toMatchObject({ suggestion: { encoding } });
  expect(await read([bytes], { encoding })).toMatchObject([{ Я: '1' }]);
});
