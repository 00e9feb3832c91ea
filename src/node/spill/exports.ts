export { externalSort, type ExternalSortOptions } from './external-sort.js';
