import { isUtf8 } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import type { Entry } from 'yauzl';
import { describe } from '../../../protocol/errors.js';
import { codedError } from '../../location.js';
import { damaged, truncated, unsupported } from '../faults.js';

/** A file in an archive. Its name is only ever compared and shown. */
export interface ZipMember {
  readonly name: string;
  readonly entry: Entry;
}

const UTF8_NAME = 0x800;
/** Folders, and what macOS and Windows put beside the files. */
const NOT_DATA = /\/$|(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$)/;
const SHOWN = 10;

/** Documents that are zip archives inside, by a member that each has. */
const DOCUMENTS = new Map([
  ['xl/workbook.xml', 'an Excel workbook (xlsx)'],
  ['xl/workbook.bin', 'an Excel workbook (xlsb)'],
  ['META-INF/manifest.xml', 'an OpenDocument file, such as a spreadsheet (ods)'],
]);

/** Finds the member that is `wanted`, or else the only one, and where its data starts. */
export async function findMember(file: FileHandle, wanted: string | undefined): Promise<ZipMember & { start: number }> {
  const { default: yauzl } = await import('yauzl');
  // With `decodeStrings`, a name like "../a.csv" would be refused, though it can do no harm here.
  const zip = await yauzl.fromFdPromise(file.fd, { decodeStrings: false }).catch(faultOfDirectory);

  async function* members(): AsyncGenerator<ZipMember> {
    try {
      for await (const entry of zip.eachEntry()) {
        // Most tools write UTF-8 without saying so.
        const flags = entry.generalPurposeBitFlag | (isUtf8(entry.fileNameRaw) ? UTF8_NAME : 0);
        yield { name: yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, false), entry };
      }
    } catch (error) {
      faultOfDirectory(error as Error);
    }
  }

  const member = await choose(members(), wanted);
  const header = await zip.readLocalFileHeaderPromise(member.entry, { minimal: true }).catch(faultOfDirectory);
  return { ...member, start: header.fileDataStart };
}

/** Holds only a few names, however many members there are. */
async function choose(members: AsyncIterable<ZipMember>, wanted: string | undefined): Promise<ZipMember> {
  const names: string[] = [];
  let [count, matches] = [0, 0];
  let chosen: ZipMember | undefined;
  for await (const member of members) {
    const document = DOCUMENTS.get(member.name);
    if (document !== undefined && wanted === undefined) throw unsupported(`it is ${document}. Save it as CSV`);
    const isData = !NOT_DATA.test(member.name);
    if (isData && ++count <= SHOWN) names.push(JSON.stringify(member.name));
    // macOS stores an accent apart from its letter.
    if (wanted === undefined ? isData : member.name.normalize() === wanted.normalize()) {
      chosen = member;
      matches++;
    }
  }
  if (matches === 1) return chosen!;

  const list = names.join(', ') + (count > SHOWN ? ` and ${count - SHOWN} more` : '');
  const refusal = (reason: string): Error => codedError('ERR_ZIP_ENTRY', `the zip archive ${reason}`);
  if (count === 0) throw refusal('holds no file');
  if (wanted === undefined) throw refusal(`holds ${count} files. Set entry to one of ${list}`);
  if (matches === 0) throw refusal(`has no member ${describe(wanted)}. Set entry to one of ${list}`);
  throw refusal(`has ${matches} members named ${describe(wanted)}. Unpack it first`);
}

function faultOfDirectory(cause: NodeJS.ErrnoException): never {
  if (cause.syscall !== undefined) throw cause;
  if (/multi-disk/.test(cause.message)) throw unsupported('it is one part of a split zip archive. Unpack it first');
  if (/encryption/.test(cause.message)) throw encrypted();
  throw (/signature not found/.test(cause.message) ? truncated : damaged)('zip', cause);
}

export const encrypted = (): Error => unsupported('the zip archive is encrypted. Unpack it first, with its password');
