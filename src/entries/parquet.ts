export * from '../parquet/exports.js';
