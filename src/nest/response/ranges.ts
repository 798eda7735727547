import { HttpException, HttpStatus, PreconditionFailedException } from '@nestjs/common';
import parseRange from 'range-parser';
import { EMPTY } from 'rxjs';
import { checkCount, checkFunction } from '../../bytes/options.js';
import { checkSource } from '../../pacing/sinkOptions.js';
import type { ByteRange, ByteResponse, RangedResponse } from './byteResponse.js';
import { failsPrecondition, isNotModified, mayResume, type Validators } from './conditions.js';
import { parseHttpDate } from './httpDate.js';
import type { Reply } from './reply.js';

const OPERATOR = 'StreamBytes';

function validatorsOf({ etag, lastModified, headers = {} }: RangedResponse): Validators {
  if (etag !== undefined && !/^((W\/)?"[!#-~]*"|[!#-~]+)$/.test(etag))
    throw new TypeError(`${OPERATOR}: etag must be printable ASCII, with no space or quote inside`);
  if (lastModified !== undefined && !Number.isFinite(lastModified.getTime?.()))
    throw new TypeError(`${OPERATOR}: lastModified must be a valid Date`);
  return {
    etag: etag === undefined ? headers.etag?.toString() : etag.endsWith('"') ? etag : `"${etag}"`,
    lastModified: lastModified?.toUTCString() ?? headers['last-modified']?.toString(),
  };
}

/** Gives nothing where the whole is to be sent: for a malformed header, another unit, or ranges that stay apart. */
function requestedRange(header: string | undefined, size: number): ByteRange | 'unsatisfiable' | undefined {
  if (size === 0 || !header || !/^bytes=/i.test(header)) return undefined;
  // The parser refuses a suffix that is longer than the content, which by RFC 9110 means all of it.
  const clamped = header.replace(/([=,]\s*-)(\d+)/g, (_, dash: string, count: string) => dash + Math.min(+count, size));
  const ranges = parseRange(size, clamped, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return ranges !== -2 && ranges.length === 1 ? { start: ranges[0].start, end: ranges[0].end } : undefined;
}

/** Last-Modified must not be later than Date (RFC 9110, 8.8.2.1). Node's own Date can lag, so that is set too. */
function dateHeaders({ lastModified }: Validators): ByteResponse['headers'] {
  const now = new Date().toUTCString();
  return parseHttpDate(lastModified) >= parseHttpDate(now)
    ? { 'last-modified': now, date: now }
    : { 'last-modified': lastModified };
}

/** Answers the request's `Range` and conditions with the part of the content that they select. */
export function selectRange(content: RangedResponse, reply: Reply): ByteResponse {
  const size = checkCount(OPERATOR, 'size', content.size);
  checkFunction(OPERATOR, 'read', content.read);
  const { request } = reply;
  const validators = validatorsOf(content);
  const headers = { ...content.headers, 'accept-ranges': 'bytes', etag: validators.etag, ...dateHeaders(validators) };
  const isHead = request.method === 'HEAD';
  const part = (range: ByteRange): ByteResponse => {
    const length = range.end - range.start + 1;
    const body = isHead || length === 0 ? EMPTY : content.read({ ...range });
    checkSource(`${OPERATOR}: read`, body);
    return { ...content, headers, length, body };
  };
  const whole = { start: 0, end: size - 1 };

  const isPlainGet = (isHead || request.method === 'GET') && (content.status ?? reply.raw.statusCode) === 200;
  if (!isPlainGet) return part(whole);
  if (failsPrecondition(request.headers, validators)) throw new PreconditionFailedException();
  if (isNotModified(request.headers, validators)) return { status: HttpStatus.NOT_MODIFIED, headers, body: EMPTY };

  const range = !isHead && mayResume(request.headers, validators) && requestedRange(request.headers.range, size);
  if (!range) return part(whole);
  if (range === 'unsatisfiable') {
    reply.setHeaders({ 'content-range': `bytes */${size}` });
    throw new HttpException('Range Not Satisfiable', HttpStatus.REQUESTED_RANGE_NOT_SATISFIABLE);
  }
  const contentRange = `bytes ${range.start}-${range.end}/${size}`;
  return { ...part(range), status: HttpStatus.PARTIAL_CONTENT, headers: { ...headers, 'content-range': contentRange } };
}
