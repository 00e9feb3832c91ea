import { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { decodeCsv, decodeLines, encodeLines, FormatError } from 'millrace/formats';
import { describe, expect, test } from 'vitest';
import { bytesOf, cut, outcome, recordsOf } from '../support.js';

const TEXT = 'Zoë 😀\n\n€ 5\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('decodeLines', () => {
  test.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
    ['UTF-16LE', utf16(`\uFEFF${TEXT}`)],
    ['UTF-16BE', utf16(`\uFEFF${TEXT}`).swap16()],
    ['UTF-16LE without a mark', utf16(TEXT)],
    ['UTF-16BE without a mark', utf16(TEXT).swap16()],
    ['CRLF', TEXT.replaceAll('\n', '\r\n')],
    ['CR', TEXT.replaceAll('\n', '\r')],
    ['mixed line breaks, and none at the end', 'Zoë 😀\r\n\r€ 5'],
  ])('reads %s, whole or a byte at a time', (_, input) => {
    for (const size of [1, 1000])
      expect(recordsOf(decodeLines(), ...cut(input, [size]))).toEqual(['Zoë 😀', '', '€ 5']);
  });

  test('reads encodings by name, with the characters by which Windows-1252 differs from Latin-1', () => {
    const read = (encoding, bytes) => recordsOf(decodeLines({ encoding }), Uint8Array.from(bytes));
    expect(read('windows-1252', [0x80, 0x93, 0xe9, 0x94, 0x9f])).toEqual(['€“é”Ÿ']);
    expect(read('windows-1252', [0x80])).toEqual(['€']);
    expect(read('shift_jis', [0x93, 0xfa, 0x96, 0x7b])).toEqual(['日本']);
    expect(read('windows-1252', Buffer.from('\uFEFFé'))).toEqual(['é']);
    expect(() => decodeLines({ encoding: 'klingon' })).toThrow(/decodeLines: encoding must be/);
  });

  test.each([
    ['a Windows-1252 letter', Buffer.from('one\ntwo\ncaf\xe9 x\nfour', 'latin1'), /not valid UTF-8. Set encoding/],
    ['half a character at the end', Buffer.from('one\ntwo\n€').subarray(0, -1), /not valid UTF-8/],
    ['a lone surrogate', utf16('\uFEFFone\ntwo\n\uD800x\n'), /not valid UTF-16LE/],
    ['a zero byte', Buffer.from('one\ntwo\n\0'), /zero byte.*encoding/],
  ])('fails at %s, after the lines above it', (_, bytes, message) => {
    const { records, error } = outcome(decodeLines(), bytes);
    expect(records).toEqual(['one', 'two']);
    expect(error).toBeInstanceOf(FormatError);
    expect(error).toMatchObject({ line: 3, message: expect.stringMatching(message) });
  });

  test('says what input is, if it is not text', () => {
    expect(outcome(decodeLines(), gzipSync('a')).error.message).toMatch(/gzip/);
    for (const [start, format] of Object.entries({
      '28b52ffd': 'Zstandard',
      fd377a58: 'xz',
      '425a6839': 'bzip2',
      d0cf11e0: 'Excel',
    })) {
      expect(outcome(decodeLines(), Buffer.from(start, 'hex')).error.message).toContain(format);
    }
    expect(outcome(decodeLines(), Buffer.from('PK\x03\x04')).error.message).toMatch(/Excel workbook/);
    expect(outcome(decodeLines(), Buffer.from([0xff, 0xfe, 0, 0])).error.message).toMatch(/UTF-32/);
    expect(outcome(decodeLines(), 5).error.message).toMatch(/a chunk must be a Uint8Array or a string/);
  });

  test('keeps a replacement character that the text really has', () => {
    expect(recordsOf(decodeLines(), Buffer.from('a\uFFFDb'))).toEqual(['a\uFFFDb']);
  });

  test('refuses an endless line as soon as it passes the limit', () => {
    let chunks = 0;
    const endless = Flowable.just('x'.repeat(100))
      .repeat()
      .doOnNext(() => chunks++);
    const { records, error } = outcome(decodeLines({ maxRecordLength: 3 }), 'abc\nabcd\n');
    expect([records, error.line]).toEqual([['abc'], 2]);
    expect(error.message).toMatch(/maxRecordLength/);
    endless
      .compose(decodeLines({ maxRecordLength: 1000 }))
      .test()
      .assertError(FormatError);
    expect(chunks).toBe(11);
  });

  test("delivers whole records before its source's error, and no half of one", () => {
    const failing = (text) => Flowable.just(text).concatWith(Flowable.error(new RangeError('cut')));
    const lines = failing('a\nb\nhal').compose(decodeLines()).test(1);
    expect(lines.values).toEqual(['a']);
    lines.requestMore(5);
    expect(lines.assertError(RangeError).values).toEqual(['a', 'b']);
    expect(failing('a\nb\nhal').compose(decodeCsv()).test().assertError(RangeError).values).toEqual([{ a: 'b' }]);
  });

  test('a line that is kept does not keep its chunk', () => {
    const chunk = Buffer.from(`keep this line, please\n${'x'.repeat(30_000)}\n`);
    globalThis.gc();
    const before = process.memoryUsage().heapUsed;
    const kept = Flowable.just(chunk)
      .repeat(1000)
      .compose(decodeLines())
      .filter((line) => line.length < 99)
      .test();
    globalThis.gc();
    expect(process.memoryUsage().heapUsed - before).toBeLessThan(5e6);
    expect(kept.values).toHaveLength(1000);
  });
});

describe('encodeLines', () => {
  test('ends each line, and refuses what would not come back as one', async () => {
    expect(String(await bytesOf(encodeLines({ newline: '\r\n' }), ['é', '']))).toBe('é\r\n\r\n');
    await expect(bytesOf(encodeLines(), ['a', 'b\nc'])).rejects.toThrow(/line 2.*line break/);
    await expect(bytesOf(encodeLines(), [{}])).rejects.toThrow(/line 1 must be a string/);
  });

  test('does not keep a lone line waiting for others', async () => {
    const live = Flowable.just('a').concatWith(Flowable.never());
    expect(String(Buffer.from(await live.compose(encodeLines()).firstOrError().toPromise()))).toBe('a\n');
  });

  test('reads a bounded way ahead of demand', () => {
    let made = 0;
    const endless = Flowable.just('x'.repeat(99))
      .repeat()
      .doOnNext(() => made++);
    const chunks = endless.compose(encodeLines()).test(0);
    expect(made).toBe(0);
    chunks.requestMore(1);
    expect(chunks.values).toHaveLength(1);
    expect(made).toBeLessThan(1600);
  });
});
