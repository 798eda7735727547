import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BadRequestException, Controller, Get, Param, ParseUUIDPipe, Post, Query } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { b64Between, deflate, inflateSafe } from 'rxjs-bytes';
import { BodyBytes, fileResponse, type RangedResponse, StreamBytes } from 'rxjs-bytes/nest';
import { toFile } from 'rxjs-bytes/node';

@Controller()
export class FilesController {
  private readonly folder = process.env.FILES ?? mkdtempSync(join(tmpdir(), 'rxjs-bytes-files-'));

  /** Stores the body. A client that leaves half-way leaves no file. */
  @Post('files')
  async upload(@BodyBytes({ maxBytes: 1e9 }) body$: Observable<Uint8Array>): Promise<{ id: string; bytes: number }> {
    const id = randomUUID();
    return { id, bytes: await toFile(body$, join(this.folder, id)) };
  }

  /** With ranges, so a download can be resumed. */
  @Get('files/:id')
  @StreamBytes()
  download(@Param('id', ParseUUIDPipe) id: string, @Query('name') name: string = id): Promise<RangedResponse> {
    return fileResponse(id, { root: this.folder, filename: String(name) });
  }

  /** An XML document in, plain or gzipped; the base64 of one element out. Spooled, so that browsers can use it. */
  @Post('extract/:element')
  @StreamBytes()
  extract(
    @BodyBytes({ spool: true }) body$: Observable<Uint8Array>,
    @Param('element') element: string,
  ): Observable<Uint8Array> {
    if (!/^[\w.:-]+$/.test(element)) throw new BadRequestException('element must be an XML name');
    return body$.pipe(inflateSafe({ format: 'maybe-gzip' }), b64Between({ element }));
  }

  /** Answers while the body still arrives, for clients that read while they send. */
  @Post('gzip')
  @StreamBytes({ type: 'application/gzip' })
  gzip(@BodyBytes() body$: Observable<Uint8Array>): Observable<Uint8Array> {
    return body$.pipe(deflate());
  }
}
