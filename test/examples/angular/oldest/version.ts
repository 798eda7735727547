export { ɵprovideZonelessChangeDetection as provideZoneless } from '@angular/core';

export const xhrFeatures = [];
