import { Flowable } from 'millrace';
import { decodeCsv, encodeCsv, FormatError } from 'millrace/formats';
import { describe, expect, test } from 'vitest';
import { bytesOf, cut, outcome, recordsOf } from '../support.js';

const CLEAN = 'name,city,age\nAda,London,36\nZoë,Paris,7\n';
const ROWS = [
  { name: 'Ada', city: 'London', age: '36' },
  { name: 'Zoë', city: 'Paris', age: '7' },
];
const read = (text, options?) => recordsOf(decodeCsv(options), text);
const fault = (text, options?) => outcome(decodeCsv(options), text).error;

describe('decodeCsv', () => {
  test.each([
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ['a sep= line', `\uFEFFsep=:\r\n${CLEAN.replaceAll(',', ':')}`],
    ['every cell quoted', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['a space after each comma', CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', ')],
    ['a comma after each row', CLEAN.replaceAll('\n', ',\n')],
    ['blank and empty rows', `\n,,\n${CLEAN.replaceAll('\n', '\n\n , ,\n"","",""\n,\n')}`],
    ['a title', `People\n${CLEAN}`],
    ['comments on top', `# Made: today\n# By: Ada\n${CLEAN}`],
    ['a padded title', `People we know,,\n,,\n${CLEAN}`],
    ['a title with a comma', `People, 2024\n\n${CLEAN.replaceAll(',', ';')}`],
    ['lines of details', `People\nMade:,2024-01-05\nBy:,Ada\n\n${CLEAN}`],
    ['spaces around names', CLEAN.replace('name,city', ' name , city')],
    ['mixed line breaks', 'name,city,age\r\nAda,London,36\rZoë,Paris,7'],
  ])('reads a file with %s as a clean one', (_, text) => {
    expect(read(text)).toEqual(ROWS);
    expect(recordsOf(decodeCsv(), ...cut(Buffer.from(text), [1]))).toEqual(ROWS);
  });

  test('drops the space after a comma only outside quotes, and only in a file typed that way', () => {
    const rows = read('a, b\n1, 2\n"x, y", "z, \n, w"\n3,4');
    expect(rows.slice(1).map(Object.values)).toEqual([
      ['x, y', 'z, \n, w'],
      ['3', '4'],
    ]);
    expect(read('a,b\n1, 2')).toEqual([{ a: '1', b: ' 2' }]);
    expect(read('a, b\n1, 2', { delimiter: ',' })).toEqual([{ a: '1', b: ' 2' }]);
  });

  test('is not misled by delimiters inside cells', () => {
    expect(read('item;price\ntea;1,50\npie;2,75')[1]).toEqual({ item: 'pie', price: '2,75' });
    expect(read('full name,tags\nAda,a|b|c\nBob,d|e|f')[0]).toEqual({ 'full name': 'Ada', tags: 'a|b|c' });
    expect(read('"a;b;c",d\n"x;y;z",w')).toEqual([{ 'a;b;c': 'x;y;z', d: 'w' }]);
    expect(read('path\na;b\nc;d')).toEqual([{ path: 'a;b' }, { path: 'c;d' }]);
  });

  test('reads quotes that first come far down, and counts the lines inside them', () => {
    const { records, error } = outcome(decodeCsv(), `a,b\n${'x,y\n'.repeat(20_000)}"1,""2""\r\n\n3",5" nail\nshort\n`);
    expect(records).toHaveLength(20_001);
    expect(records.at(-1)).toEqual({ a: '1,"2"\r\n\n3', b: '5" nail' });
    expect(error).toMatchObject({ line: 20_005, text: 'short' });
  });

  test('gives every column a name of its own', () => {
    expect(read('a,a,,a_2,b\n1,2,3,4,5')).toEqual([{ a: '1', a_3: '2', column_3: '3', a_2: '4', b: '5' }]);
    expect(read(`a,b,\n${'1,2,\n'.repeat(50)}1,2,late`).at(-1)).toEqual({ a: '1', b: '2', column_3: 'late' });
  });

  test('keeps names as text, before and after the row maker is compiled', () => {
    const names = ['__proto__', 'constructor', "'];throw 1;//", '${x}`\\'];
    const rows = read(`${names.join()}\n${'a,b,c,d\n'.repeat(3000)}`, { delimiter: ',' });
    for (const row of [rows[0], rows.at(-1)]) {
      expect(Object.entries(row)).toEqual(names.map((name, at) => [name, 'abcd'[at]]));
      expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
    }
  });

  test('reads input without a header', () => {
    expect(read('1,2\n3,4', { header: false })).toEqual([
      ['1', '2'],
      ['3', '4'],
    ]);
    expect(read('1,2', { header: ['x', 'y'] })).toEqual([{ x: '1', y: '2' }]);
    expect(read('land,2019,2020\nPeru,1,2')).toEqual([{ land: 'Peru', 2019: '1', 2020: '2' }]);
    for (const text of ['', '\n\n', 'a,b\n']) expect(read(text)).toEqual([]);
  });

  test.each([
    ['a,b;c\n1,2;3', 'delimiter', ';', { 'a,b': '1,2', c: '3' }],
    ['Ada,36\nBob,7', 'header', true, { Ada: 'Bob', 36: '7' }],
    ['Ada,1815\nGrace,1906', 'header', ['name', 'born'], { name: 'Ada', born: '1815' }],
    ['Sales, May\n\nitem,sold\ntea,2', 'skipLines', 1, { item: 'tea', sold: '2' }],
    ['# By Ada, in May\nitem,sold\ntea,2', 'skipLines', 1, { item: 'tea', sold: '2' }],
    ['id\ttitle\n1\t"Heroes" live', 'quotes', false, { id: '1', title: '"Heroes" live' }],
    ['title\tid\n"Open\t1\nShut\t2', 'quotes', false, { title: '"Open', id: '1' }],
    ['id, title\n1, "a" b', 'quotes', false, { id: '1', title: '"a" b' }],
    ['People,\nname,city\nAda,Rome', 'skipLines', 1, { name: 'Ada', city: 'Rome' }],
    ['name\nSmith, John\nDoe, Jane', 'delimiter', '\t', { name: 'Smith, John' }],
  ])('does not guess at %j, and names %s', (text, option, value, first) => {
    const { records, error } = outcome(decodeCsv(), text);
    expect(records).toEqual([]);
    expect(error.message).toContain(option);
    expect(read(text, { [option]: value })[0]).toEqual(first);
  });

  test.each([
    ['3', /1 cell .* header has 2/],
    ['3,4,5', /3 cells .* header has 2/],
    ['"3"x,4', /text follows a closing quote/],
  ])('fails at the row %j, or hands it to onBadRecord', (bad, message) => {
    const text = `a,b\n1,2\n${bad}\n6,7\n`;
    const { records, error } = outcome(decodeCsv(), text);
    expect(records).toEqual([{ a: '1', b: '2' }]);
    expect(error).toMatchObject({ line: 3, message: expect.stringMatching(message) });
    const seen = [];
    expect(read(text, { onBadRecord: (error) => seen.push([error.line, error.text]) })).toHaveLength(2);
    expect(seen).toEqual([[3, bad]]);
  });

  test.each(['# x,y\n1,2\n3,4', '# x,y\n\n1,2\n3,4', '# x,y\na,b\nc,d'])(
    'takes the first line of %j for the header',
    (text) => {
      expect(read(text).map(Object.keys)).toEqual(Array(2).fill(['# x', 'y']));
    },
  );

  test('does not take a first table for the title of a second', () => {
    expect(fault('id,name\n1,Ada\n\na,b,c\nd,e,f\ng,h,i').line).toBe(4);
  });

  test('reports an unclosed quote where it opens', () => {
    expect(fault('a,b\n1,2\n3,"4\n5,6\n')).toMatchObject({ line: 3, text: '3,"4\n5,6' });
    const endless = Flowable.just('a,b\n1,"').concatWith(Flowable.just('\n'.repeat(999)).repeat());
    endless
      .compose(decodeCsv({ maxRecordLength: 100_000 }))
      .test()
      .assertError(FormatError);
    expect(fault('"a"x,b\n1,2\n', { onBadRecord() {} }).line).toBe(1);
  });

  test('delivers the rows above a line that is too long', () => {
    const { records, error } = outcome(decodeCsv({ maxRecordLength: 5 }), 'a\nb\ntoo long\n');
    expect([records, error.line]).toEqual([[{ a: 'b' }], 3]);
  });

  test('reads a record of 50,000 lines with quotes in each, which quadratic time would not allow', () => {
    const [{ b }] = recordsOf(decodeCsv(), ...cut(`a,b\n1,"${'say ""hi""\n'.repeat(50_000)}"`, [50]));
    expect(b).toBe('say "hi"\n'.repeat(50_000));
  });

  test('gives the first row of a live stream without waiting for more', () => {
    const live = Flowable.just('a,b\n1,2\n').concatWith(Flowable.never());
    expect(live.compose(decodeCsv()).test().values).toEqual([{ a: '1', b: '2' }]);
  });
});

describe('encodeCsv', () => {
  const write = async (rows, options?) => String(await bytesOf(encodeCsv(options), rows));

  test('writes each type of value', async () => {
    const row = { a: 'x,"y"', b: -1.5, c: null, d: new Date(0), e: { n: [1] }, f: 2n, g: true };
    expect(await write([row])).toBe('a,b,c,d,e,f,g\n"x,""y""",-1.5,,1970-01-01T00:00:00.000Z,"{""n"":[1]}",2,true\n');
  });

  test('escapes formulas, in the header too, but not numbers', async () => {
    const rows = ['=1+1', '+A1', '-2+3', '@x', ' =1', '-5', '+1.5e3'].map((cell) => ({ '=h': cell }));
    expect(await write(rows)).toBe("'=h\n'=1+1\n'+A1\n'-2+3\n'@x\n' =1\n-5\n+1.5e3\n");
    expect(await write([['=1']], { escapeFormulas: false })).toBe('=1\n');
  });

  test('follows its options', async () => {
    const options = { columns: ['b', 'toString'], delimiter: ';', newline: '\r\n', bom: true };
    expect(await write([{ a: 1, b: 2 }], options)).toBe('\uFEFFb;toString\r\n2;\r\n');
    expect(await write([], { columns: ['a'] })).toBe('a\n');
    expect(await write([{ a: 1, b: 2 }, { b: 3, a: 4 }, { b: 5 }], { header: false })).toBe('1,2\n4,3\n,5\n');
  });

  test('refuses a row that would lose a cell', async () => {
    await expect(write([{ a: 1 }, { a: 2, b: 3 }])).rejects.toThrow(/row 2 has "b".*columns/);
    await expect(write([[1], [2, 3]])).rejects.toThrow(/row 2 has 2 cells/);
    await expect(write([Promise.resolve({ a: 1 })], { columns: ['a'] })).rejects.toThrow(/row 1 .* this Promise/);
    await expect(write([{ a: new Error('lost') }])).rejects.toThrow(/this Error/);
    await expect(write(['text'])).rejects.toThrow(/row 1 must be an object or an array/);
  });
});
