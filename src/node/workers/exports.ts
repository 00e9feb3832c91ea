export { mapInWorkers, type MapInWorkersOptions, type Work } from './map-in-workers.js';
