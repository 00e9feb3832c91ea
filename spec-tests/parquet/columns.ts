import { PreciseDate } from 'millrace/parquet';

const bytes = (...values) => Uint8Array.from(values);
const precise = (iso, nanoseconds) => new PreciseDate(BigInt(Date.parse(iso)) * 1_000_000n + BigInt(nanoseconds));
const numbers = (...values) => values.map((value) => [`'${value}'`, value]);

/** For each column: its type in SQL, its type here, and values as SQL and as JavaScript. */
export const COLUMNS = {
  boolean: ['BOOLEAN', 'boolean', numbers(true, false)],
  int8: ['TINYINT', 'int8', numbers(-128, 127)],
  int16: ['SMALLINT', 'int16', numbers(-32768, 32767)],
  int32: ['INTEGER', 'int32', numbers(-(2 ** 31), 2 ** 31 - 1, 0)],
  int64: ['BIGINT', 'int64', numbers(-(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n)],
  uint8: ['UTINYINT', 'uint8', numbers(0, 255)],
  uint16: ['USMALLINT', 'uint16', numbers(0, 65535)],
  uint32: ['UINTEGER', 'uint32', numbers(0, 2 ** 32 - 1)],
  uint64: ['UBIGINT', 'uint64', numbers(0n, 2n ** 64n - 1n)],
  float: ['FLOAT', 'float', numbers(Math.fround(0.1), -Infinity, NaN)],
  double: ['DOUBLE', 'double', numbers(0.1, 5e-324, Infinity, NaN)],
  small: ['DECIMAL(4,3)', 'decimal(4,3)', numbers('-0.001', '9.999', '0.000')],
  medium: ['DECIMAL(18,0)', 'decimal(18,0)', numbers('-999999999999999999', '7')],
  large: ['DECIMAL(20,2)', 'decimal(20,2)', numbers('123456789012345678.91', '-999999999999999999.99', '0.10')],
  huge: ['DECIMAL(38,10)', 'decimal(38,10)', numbers(`-${'9'.repeat(28)}.${'9'.repeat(10)}`, '1.0000000001')],
  string: ['VARCHAR', 'string', numbers('', 'né 😀', '\uFEFFmarked', '\uFFFD', 'long '.repeat(20))],
  json: ['JSON', 'json', numbers('{"id":12345678901234567890}', '"a"')],
  uuid: ['UUID', 'uuid', numbers('00000000-0000-0000-0000-000000000001', 'f81d4fae-7dec-11d0-a765-00a0c91e6bf6')],
  binary: [
    'BLOB',
    'binary',
    [
      ["''", bytes()],
      ["'\\x00\\xFFa'", bytes(0, 255, 97)],
    ],
  ],
  date: ['DATE', 'date', ['1969-12-31', '2024-02-29', '0001-01-01'].map((day) => [`'${day}'`, new Date(day)])],
  time: ['TIME', 'time(6)', numbers('00:00:00.000000', '13:45:01.000001', '24:00:00.000000')],
  millis: ['TIMESTAMP_MS', 'local timestamp(3)', [["'1969-12-31 23:59:59.999'", new Date(-1)]]],
  micros: [
    'TIMESTAMP',
    'local timestamp(6)',
    [
      ["'9999-12-31 23:59:59.999999'", precise('9999-12-31T23:59:59.999Z', 999_000)],
      ["'1969-12-31 23:59:59.999999'", new PreciseDate(-1000n)],
      ["'2001-01-01'", new Date('2001-01-01')],
    ],
  ],
  nanos: [
    'TIMESTAMP_NS',
    'local timestamp(9)',
    [["'2024-01-31 13:45:00.123456789'", precise('2024-01-31T13:45:00.123Z', 456_789)]],
  ],
  instant: ['TIMESTAMP WITH TIME ZONE', 'timestamp(6)', [["'2024-01-31 13:45:00+02'", new Date('2024-01-31T11:45Z')]]],
  interval: ['INTERVAL', 'interval', [["'14 months 3 days 5 milliseconds'", { months: 14, days: 3, milliseconds: 5 }]]],
  list: [
    'INTEGER[]',
    { list: 'int32' },
    [
      ['[]', []],
      ['[NULL]', [null]],
      ['[1, NULL, 3]', [1, null, 3]],
    ],
  ],
  lists: [
    'VARCHAR[][]',
    { list: { list: 'string' } },
    [
      ["[[], NULL, ['a', NULL], ['b']]", [[], null, ['a', null], ['b']]],
      ['[[]]', [[]]],
    ],
  ],
  map: [
    'MAP(BIGINT, DECIMAL(20,2))',
    { map: ['int64', 'decimal(20,2)'] },
    [
      ['MAP {}', new Map()],
      [
        'MAP {2: 0.5, 1: NULL}',
        new Map([
          [2n, '0.50'],
          [1n, null],
        ]),
      ],
    ],
  ],
  tags: [
    'MAP(VARCHAR, INTEGER[])',
    { map: ['string', { list: 'int32' }] },
    [
      [
        "MAP {'__proto__': [1, 2], '': []}",
        new Map([
          ['__proto__', [1, 2]],
          ['', []],
        ]),
      ],
    ],
  ],
  struct: [
    'STRUCT(id INTEGER, parts STRUCT(sku VARCHAR, made DATE)[])',
    { struct: { id: 'int32', parts: { list: { struct: { sku: 'string', made: 'date' } } } } },
    [
      ['{id: NULL, parts: NULL}', { id: null, parts: null }],
      [
        "{id: 1, parts: [NULL, {sku: 'a', made: NULL}, {sku: NULL, made: DATE '1970-01-01'}]}",
        { id: 1, parts: [null, { sku: 'a', made: null }, { sku: null, made: new Date(0) }] },
      ],
    ],
  ],
};

export const mapColumns = (pick) =>
  Object.fromEntries(
    Object.entries(COLUMNS).map(([name, [sqlType, type, values]]) => [name, pick({ sqlType, type, values })]),
  );

export const SCHEMA = mapColumns(({ type }) => type);

/** Each column goes round its values and a null. */
export const rowAt = (n) => mapColumns(({ values }) => values[n % (values.length + 1)]?.[1] ?? null);
export const rowsUpTo = (count) => Array.from({ length: count }, (_, n) => rowAt(n));

/** Shows the digits of a Date that `toEqual` would not look at. */
export const times = (rows) => rows.map(({ micros, nanos }) => JSON.stringify([micros, nanos]));
