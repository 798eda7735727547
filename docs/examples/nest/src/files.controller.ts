import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  BadRequestException,
  Controller,
  Get,
  NotFoundException,
  Param,
  ParseUUIDPipe,
  Post,
  Query,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { catchError, Observable, throwError } from 'rxjs';
import { b64Between, inflateSafe } from 'rxjs-bytes';
import { BodyBytes, ByteStreamInterceptor, toStreamableFile } from 'rxjs-bytes/nest';
import { fromFile, toFile } from 'rxjs-bytes/node';

@Controller()
export class FilesController {
  private readonly folder = process.env.FILES ?? mkdtempSync(join(tmpdir(), 'rxjs-bytes-files-'));

  /** Stores the body. A client that leaves half-way leaves no file. */
  @Post('files')
  async upload(@BodyBytes({ maxBytes: 1e9 }) body$: Observable<Uint8Array>): Promise<{ id: string; bytes: number }> {
    const id = randomUUID();
    return { id, bytes: await toFile(body$, join(this.folder, id)) };
  }

  @Get('files/:id')
  download(@Param('id', ParseUUIDPipe) id: string, @Query('name') name: string = id): StreamableFile {
    const file$ = fromFile(join(this.folder, id)).pipe(
      catchError((error: NodeJS.ErrnoException) =>
        throwError(() => (error.code === 'ENOENT' ? new NotFoundException() : error)),
      ),
    );
    return toStreamableFile(file$, { filename: String(name) });
  }

  /** An XML document in, plain or gzipped; the base64 of one element out, while it still arrives. */
  @Post('extract/:element')
  @UseInterceptors(ByteStreamInterceptor)
  extract(@BodyBytes() body$: Observable<Uint8Array>, @Param('element') element: string): Observable<Uint8Array> {
    if (!/^[\w.:-]+$/.test(element)) throw new BadRequestException('element must be an XML name');
    return body$.pipe(inflateSafe({ format: 'maybe-gzip' }), b64Between({ element }));
  }
}
