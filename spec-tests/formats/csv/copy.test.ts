import fc from 'fast-check';
import { encodeJsonLines } from 'millrace/formats';
import { describe, expect, test } from 'vitest';
import { bytesOf, SEEDED } from '../support.js';
import { readsWhatIsWritten } from './properties.js';
import { read, write } from './support.js';

describe('the order of columns', () => {
  const YEARS = 'country,2021,note,2020\nPeru,2,x,1\n';

  test('survives a copy, to CSV and to JSON Lines, in rows that stay plain objects', async () => {
    const rows = read(YEARS);
    expect(await write(rows)).toBe(YEARS);
    expect(String(await bytesOf(encodeJsonLines(), rows))).toBe(
      '{"country":"Peru","2021":"2","note":"x","2020":"1"}\n',
    );
    expect(rows).toStrictEqual([{ country: 'Peru', 2021: '2', note: 'x', 2020: '1' }]);
    expect(await write(structuredClone(rows))).toBe(YEARS);
  });

  test('survives spreading, with columns added and dropped', async () => {
    const rows = read(YEARS).map(({ note: _, ...row }) => ({ id: 'a', ...row, sum: 3 }));
    expect(await write(rows)).toBe('id,country,2021,2020,sum\na,Peru,2,1,3\n');
  });

  test("is each row's own, when files have the same names in other orders", async () => {
    const texts = ['k,1999,1998\nx,1,2\n', '1998,k,1999\n1,x,2\n'];
    expect(await Promise.all(texts.map((text) => read(text)).map((rows) => write(rows)))).toEqual(texts);
  });
});

test('an unnamed column that fills late is copied', async () => {
  const text = `a,b,\n${'1,2,\n'.repeat(2500)}1,2,late\n`;
  expect(await write(read(text))).toBe(text);
  expect(await write(read('a,b,\n1,2,\n'))).toBe('a,b\n1,2\n');
});

test('the extra cells of a long row are copied', async () => {
  expect(await write(read('a,b\n1,2\n3,4,,6\n', { ragged: true }))).toBe('a,b\n1,2\n3,4,,6\n');
});

describe('formulas', () => {
  const column = (cells) => cells.map((cell) => ({ id: 'x', cell }));

  test('numbers and phone numbers are left alone', async () => {
    const cells = [
      '-5%',
      '-1,234.50',
      '-$3.00',
      '-3,00 €',
      '-',
      '--',
      '-4 °C',
      '-1.2M',
      '+44 20 7946',
      '+1 (555) 010-9999',
    ];
    expect(read(await write(column(cells)))).toEqual(column(cells));
  });

  test('whatever could call a function or name a cell is escaped, and can be unescaped', async () => {
    const cells = [
      '=1',
      '-A1',
      '+SUM(1)',
      '-$A$1',
      '-1:1',
      '-5 A1',
      '-1+cmd|x!A0',
      '+1 (A1)',
      '-R$3',
      '@x',
      '\t1',
      '＝1',
      '-1\n=A1',
    ];
    const text = await write(column(cells));
    expect(read(text)).toEqual(column(cells.map((cell) => `'${cell}`)));
    expect(read(text, { unescapeFormulas: true })).toEqual(column(cells));
    expect(read("'=h,b\n'tis,'-5", { unescapeFormulas: true })).toEqual([{ '=h': "'tis", b: "'-5" }]);
  });
});

test('a first row without properties is refused in plain words', async () => {
  await expect(write([{}])).rejects.toThrow(/the first row has no properties.*Give columns/);
  expect(await write([{}], { columns: ['a'] })).toBe('a\n""\n');
});

test('quotes mark a header, or a row, only where a reader would otherwise doubt it', async () => {
  expect(await write([{ 'first name': 'Ada', born: 1815 }])).toBe('first name,born\nAda,1815\n');
  expect(await write([{ '1.5': 2.5, '3.5': 4 }])).toBe('"1.5","3.5"\n2.5,4\n');
  expect(await write([{ id: 1, text: 'a\n2,b' }])).toBe('id,text\n"1","a\n2,b"\n');
});

test('what is written is read back with no options, whatever its names and cells', () =>
  fc.assert(readsWhatIsWritten, SEEDED));
