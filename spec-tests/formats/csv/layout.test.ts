import { readFileSync } from 'node:fs';
import { Flowable } from 'millrace';
import { decodeCsv } from 'millrace/formats';
import { describe, expect, test } from 'vitest';
import { cut, outcome, recordsOf } from '../support.js';
import { fault, gridOf, read } from './support.js';

const CASES = readFileSync(new URL('cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

test.each(CASES)('$name: is read right, or by one suggestion, and by a guess', ({ text, rows, mayAsk }) => {
  expect(read(text, mayAsk ? fault(text)?.suggestion : {})).toEqual(rows);
  expect(recordsOf(decodeCsv({ guess: true }), ...cut(text, [1]))).toEqual(rows);
});

/** `a b/1 2` is the rows a, b and 1, 2. An underscore is a space. */
const grid = (short) => short.split('/').map((row) => row.split(' ').map((cell) => cell.replace(/(?<!column)_/g, ' ')));
const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');

describe('with no options', () => {
  test.each([
    ['a delimiter after the header only', 'a;b;\n1;2\n3;4', 'a b/1 2/3 4'],
    ['several delimiters after each row', 'a,b\n1,2,,,\n3,4,,,\n5,6', 'a b/1 2/3 4/5 6'],
    ['a title, and delimiters after the rows', 'Stock list\n\na,b\n1,2,\n3,4,', 'a b/1 2/3 4'],
    ['spaces round quotes', 'a,b\n1,  "x, y" \n2,"z"', 'a b/1 x,_y/2 z'],
    ['text after a space and a quote', 'a,b\n1, "x" y', 'a b/1 _"x"_y'],
    ['5,000 comments with commas and quotes', `${lines(5000, (n) => `# note ${n}, "open`)}a,b\n1,2`, 'a b/1 2'],
    ['comments of other signs', '// made today\n% by us\na,b\n1,2', 'a b/1 2'],
    ['comments above one column', '# one\n# two\nname\nAda\nBob', 'name/Ada/Bob'],
    ['a header that is the last comment', '# run 1\n# x,y\n1,2\n3,4', '#_x y/1 2/3 4'],
    [
      'rows that start as comments do',
      '#hex,name\n#fff,white\n#000,black\nnone,clear',
      '#hex name/#fff white/#000 black/none clear',
    ],
    ['a first column called #', '#,name\n1,tea\n2,pie', '# name/1 tea/2 pie'],
    ['Ctrl-Z after the last cell', 'a,b\n1,"2"\x1a', 'a b/1 2'],
    ['Ctrl-Z on a line of its own', 'a,b\n1,2\n\x1a\n', 'a b/1 2'],
    [
      'a title with commas above semicolons',
      'Prices, net, 2024\nitem;net;gross\ntea;1,5;1,8\npie;2,5;3,0',
      'item net gross/tea 1,5 1,8/pie 2,5 3,0',
    ],
    ['a space before a quote that spans lines', 'a,b\n1, "x\ny"', 'a b/1 x\ny'],
    ['a delimiter after half of the rows', 'a,b\n1,2,\n3,4', 'a b/1 2/3 4'],
    ['semicolons, with bare commas in names', 'net,gross;n\n1,5;2\n2,5;3', 'net,gross n/1,5 2/2,5 3'],
    ['one column of models', 'Product Name\nModel 3\nGalaxy 9', 'Product_Name/Model_3/Galaxy_9'],
    ['a row of units', 'time,heat\ns,K\n1,2\n3,4', 'time heat/s K/1 2/3 4'],
    ['one column of names', 'full name\nAda Lovelace\nAlan Turing', 'full_name/Ada_Lovelace/Alan_Turing'],
    ['one column of labels', 'item name\nitem 1\nitem 2', 'item_name/item_1/item_2'],
    [
      'one column of phone numbers',
      'Home phone number\n020 7946 0000\n020 7946 0001',
      'Home_phone_number/020_7946_0000/020_7946_0001',
    ],
    [
      'one column of times',
      'start time\n2024-01-05 10:00\n2024-01-05 11:00',
      'start_time/2024-01-05_10:00/2024-01-05_11:00',
    ],
    [
      'apostrophes',
      "id,song\n1,'tis so\n2,rockin'\n3,'Heroes'\n4,plain",
      "id song/1 'tis_so/2 rockin'/3 'Heroes'/4 plain",
    ],
    ['one column with a rare delimiter', 'Price ($)\nfrom $5\nfrom $6', 'Price_($)/from_$5/from_$6'],
    ['one column with double colons', 'symbol\nstd::map\nstd::set', 'symbol/std::map/std::set'],
    ['empty cells between pipes', 'a|b|c\n1||3\n4||6', 'a b c/1  3/4  6'],
    ['tabs that start cells', 'id,code\n1,\t01\n2,\t02', 'id code/1 \t01/2 \t02'],
    [
      'numbered names above numbered words',
      'col10,col11\nval10,val11\nval12,val13',
      'col10 col11/val10 val11/val12 val13',
    ],
    ['a name that could mark a missing value', 'region,NA\nx,1\ny,2', 'region NA/x 1/y 2'],
    [
      'a short name above sorted codes',
      'ISO,Nom\nJPN,Japon\nKEN,Kenya\nMLI,Mali',
      'ISO Nom/JPN Japon/KEN Kenya/MLI Mali',
    ],
    [
      'more settings than rows',
      'Account;123\nHolder;Lee\nFrom;01.01.2024\nTo;31.01.2024\n\nDate;Text;Sum\n02.01.2024;Rent;5\n05.01.2024;Pay;7',
      'Date Text Sum/02.01.2024 Rent 5/05.01.2024 Pay 7',
    ],
    ['a line of JSON as a title', '{"run": 4}\nx,y,z\n1,2,3', 'x y z/1 2 3'],
    ['an address of two lines', 'id,address\n1,"Flat 2\n12, High St"', 'id address/1 Flat_2\n12,_High_St'],
  ])('reads %s', (_, text, short) => expect(gridOf(read(text))).toEqual(grid(short)));

  test('a row that is long by an empty cell is no habit, and may hide a delimiter', () => {
    expect(fault('id,name,note\n1,Ada,\n2,Lee, Bo,\n3,Cy,').line).toBe(3);
  });
});

test.each([
  ['times and addresses as data', '10:00,a@b.org\n10:05,c@d.org', { header: false }, '10:00 a@b.org/10:05 c@d.org'],
  ['values with units as data', '12kg,tea\n5kg,pie', { header: false }, '12kg tea/5kg pie'],
  ['one row with a year', 'Ada,London,1815', { header: false }, 'Ada London 1815'],
  ['one column in single quotes', "'name'\n'tea'", { quote: "'" }, 'name/tea'],
  [
    'words between spaces',
    'first last town\nAda King Rome\nBo Ray Oslo',
    { delimiter: ' ' },
    'first last town/Ada King Rome/Bo Ray Oslo',
  ],
  ['a series from 0 and 1', '0,1\n1,9\n2,4\n3,7', { header: false }, '0 1/1 9/2 4/3 7'],
  ['codes as data', 'A001,x\nA002,y\nA003,z', { header: false }, 'A001 x/A002 y/A003 z'],
  ['a scale as names', 'sample,400,410,420\nA,3,1,2\nB,2,1,3', { header: true }, '400 410 420 sample/3 1 2 A/2 1 3 B'],
  ['a title wider than its table', 'Made on Monday,May 6, 2024\nx,y\n1,2\n3,4', { skipLines: 1 }, 'x y/1 2/3 4'],
  ['a title above data', 'Run of the day\n1.5,2.5\n3.5,4.5', { skipLines: 1, header: false }, '1.5 2.5/3.5 4.5'],
  [
    'settings as wide as the table',
    `${lines(60, (n) => `Gain ${n},auto`)}x,y\n1,2\n3,4\n5,6`,
    { skipLines: 60 },
    'x y/1 2/3 4/5 6',
  ],
  [
    'groups above names',
    'left,,right,\nx,y,x,y\n1,2,3,4',
    { skipLines: 0 },
    'left column_2 right column_4/x y x y/1 2 3 4',
  ],
  ['aligned columns', '  x     y\n 1.5  22.5\n10.5   2.5', { delimiter: ' ', spaced: true }, 'x y/1.5 22.5/10.5 2.5'],
  ['colons', 'user:id\nada:1\nbob:2', { delimiter: ':' }, 'user id/ada 1/bob 2'],
  ['single quotes round a comma', "id,name\n1,tea\n2,'pie, hot'", { quote: "'" }, 'id name/1 tea/2 pie,_hot'],
  ['single quotes and no header', "1,'tea'\n2,'pie'", { quote: "'", header: false }, '1 tea/2 pie'],
  [
    'quotes that are not doubled',
    '"id","name"\n"1","a "big" pot, red"',
    { escape: false },
    'id name/1 a_"big"_pot,_red',
  ],
  ...['#', '$', '¦', '，', '::', '||', '~|~', ',\t', '\t|\t'].map((delimiter) => [
    JSON.stringify(delimiter),
    'id name\n1 tea\n2 pie'.replaceAll(' ', delimiter),
    { delimiter },
    'id name/1 tea/2 pie',
  ]),
  [
    'double colons round lists',
    '1::Up::a|b\n2::It::c\n3::Us::a|b|c',
    { delimiter: '::', header: false },
    '1 Up a|b/2 It c/3 Us a|b|c',
  ],
  ...[
    'Al,NA/Bo,4/Cy,6',
    'York,:/Hull,4/Ely,5',
    'a,−1.5/b,2.5/c,3.5',
    'Jan-20,x/Feb-20,y/Mar-20,z',
    'AB1_2CD/AB1_2CE/AB1_3FG',
    'AD,x,k/AE,y,l/AF,z,m/BE,w,n',
    'a.png,cat/b.png,dog/c.png,cat',
    '#ff0000,red/#00ff00,green',
    'Paris,2_161_000/Lyon,513_275/Nice,342_522',
  ].map((short) => [
    `${short} as data`,
    short.replaceAll('/', '\n').replaceAll('_', ' '),
    { header: false },
    short.replaceAll(',', ' '),
  ]),
  ['a comment with a date above data', '# Sensor 4, 2024-01-05\n1,2\n3,4', { skipLines: 1, header: false }, '1 2/3 4'],
  ['a scale above rising rows', 'sample,4,5,6\nA,1,2,4\nB,2,3,7', { header: true }, '4 5 6 sample/1 2 4 A/2 3 7 B'],
  [
    'row names, as R writes them',
    '"x" "y"\n"1" 5 6\n"2" 7 8',
    { delimiter: ' ', skipLines: 1, header: ['column_1', 'x', 'y'] },
    'column_1 x y/1 5 6/2 7 8',
  ],
  ['ditto marks', 'id,town\n1,York\n2,"\n3,"', { quotes: false }, 'id town/1 York/2 "/3 "'],
  ['one column of decimals', 'price\n1,5\n2,75', { delimiter: '\t' }, 'price/1,5/2,75'],
  ['a comment and a short row', 'a,b\n3\n1,2\n# end', { comment: '#', ragged: true }, 'a b/3 /1 2'],
])('suggests all that is needed for %s, and guesses the same', (_, text, suggestion, short) => {
  expect(fault(text).suggestion).toEqual(suggestion);
  expect(gridOf(read(text, suggestion))).toEqual(grid(short));
  expect(gridOf(read(text, { guess: true }))).toEqual(grid(short));
});

test.each([
  ['{"a":1,"b":2}\n{"a":3,"b":4}', /looks like JSON/],
  ['[\n  {\n    "a": 1,\n    "b": 2\n  }\n]', /looks like JSON/],
  ['<!DOCTYPE html>\n<title>Not found</title>', /looks like HTML/],
])('says what %j is, even to a guess', (text, message) => {
  expect(fault(text).message).toMatch(message);
  expect(fault(text, { guess: true }).message).toMatch(message);
  expect(read(text, { header: false, delimiter: '\t', quotes: false }).flat()).toEqual(text.split('\n'));
});

test('a few words of Japanese are not taken for a code page that lacks their bytes', async () => {
  const bytes = Buffer.from('937393b9957b8ca72c906c8cfb0a938c8b9e93732c310a', 'hex');
  const rows = Flowable.just(bytes).compose(decodeCsv({ guess: true }));
  expect(await rows.toList().toPromise()).toEqual([{ 都道府県: '東京都', 人口: '1' }]);
});

test('shows a suggestion as code', () => {
  expect(fault("1,'tea'\n2,'pie'").message).toMatch(/ Try \{ quote: "'", header: false \}\.$/);
  expect(fault('id,name\n1,"a \\"b\\""').message).toContain(String.raw`{ escape: '\\' }`);
});

describe('far below the lines that were sampled', () => {
  const above = `id,name\n${'1,tea\n'.repeat(2500)}`;

  test.each([
    ['2', { ragged: true }, [['2', '']]],
    ['# done\n2,pie', { comment: '#' }, [['2', 'pie']]],
    ['2,"a \\"b\\""', { escape: '\\' }, [['2', 'a "b"']]],
    [
      '2,"open\r\n3,x\r\n4,12"',
      { quotes: false },
      [
        ['2', '"open'],
        ['3', 'x'],
        ['4', '12"'],
      ],
    ],
    [
      '2,"open\n3,x',
      { quotes: false },
      [
        ['2', '"open'],
        ['3', 'x'],
      ],
    ],
  ])('%j gets its suggestion, which a guess takes from there on', (text, suggestion, rows) => {
    expect(fault(above + text)).toMatchObject({ line: 2502, suggestion });
    for (const options of [suggestion, { guess: true }]) {
      expect(
        read(above + text, options)
          .slice(2500)
          .map(Object.values),
      ).toEqual(rows);
    }
  });

  test('a guess keeps count of the lines that it reads again', () => {
    const pairs = Flowable.just(`${above}2,"open\n3,x\n4,12"\n5,y`).compose(
      decodeCsv({ guess: true, positions: true }),
    );
    expect(
      pairs
        .test()
        .values.slice(2500)
        .map(([, { line }]) => line),
    ).toEqual([2502, 2503, 2504, 2505]);
  });
});

test('a guess neither overrules an option, nor mends a quoted file that was cut short', () => {
  expect(fault('a,b\n1,2\n3', { guess: true, ragged: false }).line).toBe(3);
  expect(fault('"a","b"\n"1","2"\n"3","4', { guess: true }).message).toMatch(/never closed/);
});

test('quotes: true settles that a record of several lines is one', () => {
  expect(read('id,text\n1,"a\n2,b"', { quotes: true })).toEqual([{ id: '1', text: 'a\n2,b' }]);
});

test('bad bytes are told, and not what the few lines above them seem to be', () => {
  const { error } = outcome(decodeCsv(), Buffer.from('2024,5\nitem,£\ntea,4', 'latin1'));
  expect(error.suggestion).toEqual({ encoding: 'windows-1252' });
});
