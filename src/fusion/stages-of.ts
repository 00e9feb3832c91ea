import { Chain } from './chain.js';
import { slotsFrom, type Stage } from './slot.js';

/** The fused stages that a sink stands for, if it is a chain. */
export const fusedStagesOf = (sink: object): Stage[] =>
  sink instanceof Chain ? slotsFrom(sink.first).map((slot) => slot.stage) : [];

/** Whether a sink passes on nothing before its source has ended. */
export const folds = (sink: object): boolean => fusedStagesOf(sink).some(({ emitsState }) => emitsState === 'last');
