import { decodeCsv } from 'millrace/formats';
import { readCsv, sniffCsv } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, useFolder } from '../../support/files.js';
import { fault, read } from './support.js';

const folder = useFolder();

test('ragged pads short rows, and keeps the extra cells of long ones', () => {
  expect(read('a,column_3\n1\n2,3,,5\n6,7,,', { ragged: true })).toEqual([
    { a: '1', column_3: '' },
    { a: '2', column_3: '3', column_3_2: '', column_4: '5' },
    { a: '6', column_3: '7' },
  ]);
  expect(read('1,2\n3\n4,5,6', { ragged: true, header: false })).toEqual([
    ['1', '2'],
    ['3', ''],
    ['4', '5', '6'],
  ]);
});

test('quote and escape take any character, and an escape before anything else is text', () => {
  expect(read('a,b\n$x,$$y$,"', { quote: '$' })).toEqual([{ a: 'x,$y', b: '"' }]);
  expect(read('a,b\n"C:\\dir\\\\","\\"\n"""', { escape: '\\' })).toEqual([{ a: 'C:\\dir\\', b: '"\n"' }]);
});

test('comment passes over lines, but not inside quotes or in the middle of one', () => {
  expect(read('--top\na,b\n--x,"y\n1,"\n--2"\n3,--4', { comment: '--' })).toEqual([
    { a: '1', b: '\n--2' },
    { a: '3', b: '--4' },
  ]);
});

test('keepEmptyRows keeps rows of empty cells, and blank lines only in a single column', () => {
  expect(read(',\na,b\n,\n\n1,2\n', { keepEmptyRows: true })).toEqual([
    { a: '', b: '' },
    { a: '1', b: '2' },
  ]);
  expect(read('a\n1\n\n2\n', { keepEmptyRows: true })).toEqual([{ a: '1' }, { a: '' }, { a: '2' }]);
});

test('a space as the delimiter cuts at each space, or at runs if only that lines the rows up', () => {
  expect(read('a b c\n1  "x y"\n2 3 4', { delimiter: ' ' })[0]).toEqual({ a: '1', b: '', c: 'x y' });
  expect(read(' a   b\n 1  22\n33   4 ', { delimiter: ' ' })[1]).toEqual({ a: '33', b: '4' });
});

describe('columns', () => {
  test('gives only those, in their order, and still checks each row', () => {
    const text = `a,b,c\n${'1,2,3\n"4",5,"6"\n,7,\n'.repeat(1000)}1,2`;
    const lines = [];
    const rows = read(text, { columns: ['c', 'a'], onBadRecord: ({ line }) => lines.push(line) });
    for (const some of [rows.slice(0, 3), rows.slice(-3)]) {
      expect(JSON.stringify(some)).toBe('[{"c":"3","a":"1"},{"c":"6","a":"4"},{"c":"","a":""}]');
    }
    expect([rows.length, lines]).toEqual([3000, [3002]]);
  });

  test('fails at the header for one that is missing, even with no rows or with onBadRecord', () => {
    expect(fault('id,Net Price\n', { columns: ['net_price'], onBadRecord() {} })).toMatchObject({
      line: 1,
      message: expect.stringMatching(/no column "net_price".*spell it "Net Price"/),
    });
    expect(fault('a,b\n1,2', { columns: ['c'] }).message).toMatch(/some of: "a", "b"/);
  });
});

test.each([
  [{ quote: '' }, /quote must be one character/],
  [{ escape: true }, /escape must be one character, or false/],
  [{ comment: '' }, /comment must be/],
  [{ quote: ';', delimiter: ';' }, /is in the delimiter/],
  [{ quote: "'", quotes: false }, /Give only one/],
  [{ header: false, columns: ['a'] }, /columns needs names/],
  [{ header: ['a'], columns: ['b'] }, /not among the names/],
])('%j is refused at assembly', (options, message) => expect(() => decodeCsv(options)).toThrow(message));

test('sniffCsv gives options that read the file', async () => {
  const file = folder.file('a.csv', Buffer.from('Prices for May\n\nitem; £\ntea; 1,5\npie; 2\njam', 'latin1'));
  const found = await sniffCsv(file).toPromise();
  expect(found).toEqual({
    encoding: 'windows-1252',
    delimiter: ';',
    spaced: true,
    ragged: true,
    header: true,
    skipLines: 2,
    columns: ['item', '£'],
  });
  expect((await all(readCsv(file, found))).map(Object.values)).toEqual([
    ['tea', '1,5'],
    ['pie', '2'],
    ['jam', ''],
  ]);
  const plain = { encoding: 'utf-8', delimiter: ',', skipLines: 0 };
  expect(await sniffCsv(folder.file('b.csv', '1,2\n3,4')).toPromise()).toEqual({ ...plain, header: false });
  expect(await sniffCsv(folder.file('c.csv', '')).toPromise()).toEqual({ ...plain, header: true });
});

test('maxRecordLength raises the limit on cells', () => {
  const options = { header: false, delimiter: ',' };
  const line = 'x,'.repeat(262_144);
  expect(fault(line, options).message).toMatch(/raise maxRecordLength to 64 times its cells/);
  expect(read(line, { ...options, maxRecordLength: 64 * 262_145 })[0]).toHaveLength(262_145);
});
