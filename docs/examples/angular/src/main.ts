import { type HttpInterceptorFn, provideHttpClient, withInterceptors } from '@angular/common/http';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideHttpBytes } from 'rxjs-bytes/angular';
import { Rows } from './rows';

const authorize: HttpInterceptorFn = (request, next) =>
  next(request.clone({ setHeaders: { Authorization: 'Bearer example' } }));

bootstrapApplication(Rows, {
  providers: [provideHttpClient(withInterceptors([authorize])), provideHttpBytes()],
}).catch(console.error);
