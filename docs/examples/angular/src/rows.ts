import { HttpErrorResponse } from '@angular/common/http';
import { Component, inject, type OnDestroy, signal } from '@angular/core';
import type { Subscription } from 'rxjs';
import { inflateSafe, parseNdjson } from 'rxjs-bytes';
import { HttpBytes } from 'rxjs-bytes/angular';

@Component({
  selector: 'app-rows',
  template: `
    <h1>A gzipped download, row by row</h1>
    <button (click)="load('/api/rows')">Load</button>
    <button (click)="load('/api/missing')">Load a missing file</button>
    <button (click)="stop()">Stop</button>
    <p role="status">{{ status() }}, {{ loaded() }} bytes</p>
    <ol>
      @for (row of rows(); track $index) {
        <li>{{ row }}</li>
      }
    </ol>
  `,
})
export class Rows implements OnDestroy {
  private readonly http = inject(HttpBytes);
  private download?: Subscription;
  protected readonly rows = signal<string[]>([]);
  protected readonly loaded = signal(0);
  protected readonly status = signal('Ready');

  protected load(url: string): void {
    this.stop();
    this.rows.set([]);
    this.loaded.set(0);
    this.status.set('Loading');
    this.download = this.http
      .download(url, { onProgress: ({ loaded }) => this.loaded.set(loaded) })
      .pipe(inflateSafe({ format: 'maybe-gzip' }), parseNdjson<{ text: string }>())
      .subscribe({
        next: ({ text }) => this.rows.update((rows) => [...rows, text]),
        complete: () => this.status.set('Done'),
        error: (error: Error) =>
          this.status.set(error instanceof HttpErrorResponse ? `HTTP ${error.status}` : error.message),
      });
  }

  protected stop(): void {
    this.download?.unsubscribe();
    this.status.set('Stopped');
  }

  ngOnDestroy(): void {
    this.stop();
  }
}
