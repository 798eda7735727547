// An application that holds the manual's components, and lends its services to the test as `window.harness`.
import {
  HttpClient,
  type HttpInterceptorFn,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject, NgZone, provideZoneChangeDetection } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import * as rxjs from 'rxjs';
import * as bytes from 'rxjs-bytes';
import { HttpBytes, provideHttpBytes } from 'rxjs-bytes/angular';
import { provideZoneless, xhrFeatures } from '../version';
import { RowsService } from './rows.service';
import { SaveExport } from './save-export';
import { UploadFile } from './upload-file';

@Component({
  selector: 'app-root',
  standalone: true,
  imports: [SaveExport, UploadFile],
  changeDetection: ChangeDetectionStrategy.Default,
  template: `<app-upload-file /><app-save-export /><output>{{ plainField }}</output>`,
})
class Root {
  readonly http = inject(HttpBytes);
  readonly client = inject(HttpClient);
  readonly zone = inject(NgZone);
  readonly rows$ = inject(RowsService).all$;
  plainField = '';
  checks = 0;

  ngDoCheck(): void {
    this.checks++;
  }
}

const authorize: HttpInterceptorFn = (request, next) =>
  next(request.url.startsWith('/') ? request.clone({ setHeaders: { Authorization: 'secret' } }) : request);

const backend = location.search.includes('xhr') ? xhrFeatures : [withFetch()];

bootstrapApplication(Root, {
  providers: [
    'Zone' in window ? provideZoneChangeDetection() : provideZoneless(),
    provideHttpClient(...backend, withInterceptors([authorize])),
    provideHttpBytes(),
  ],
}).then((app) => Object.assign(window, { harness: Object.assign(app.components[0].instance, { app, rxjs, bytes }) }));
