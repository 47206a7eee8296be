// The parameters along one axis of a grid: a count, or a list.

import type { Axis } from "../backend/axis.js";
import { evenParameter, type Samples } from "../backend/backend.js";
import { checkInteger, isList, wrongType } from "./check.js";
import { MAX_OUTPUT } from "./limits.js";
import { admit, refusal, slackOf, type Outside } from "./parameter.js";

export interface AxisSamples extends Samples {
  /** The indices whose parameter is an end of the domain. */
  readonly ends: readonly number[];
}

export class EvenSamples implements AxisSamples {
  readonly count: number;
  readonly ends: readonly number[];
  readonly #axis: Axis;
  readonly #closes: boolean;

  constructor(axis: Axis, count: number, order: number) {
    this.count = count;
    this.ends = count > 1 ? [0, count - 1] : count > 0 ? [0] : [];
    this.#axis = axis;
    this.#closes = axis.closes(order);
  }

  at(index: number): number {
    return evenParameter(this.#axis, this.count, this.#closes && index === this.count - 1 ? 0 : index);
  }
}

export function readSamples(name: string, value: unknown, axis: Axis, order: number, outside: Outside): AxisSamples {
  if (typeof value === "number") return new EvenSamples(axis, checkInteger(name, value, 0, MAX_OUTPUT), order);
  if (!isList(value)) throw wrongType(name, "a count or a list of parameters", value);
  const slack = slackOf(value);
  const at = (index: number): number => admit(axis, value[index], order, outside, slack);
  const ends: number[] = [];
  for (let i = 0; i < value.length; i++) {
    const u = at(i);
    if (Number.isNaN(u)) throw refusal(`${name}[${i}]`, axis, value[i]);
    if (u === axis.lo || u === axis.hi) ends.push(i);
  }
  return { count: value.length, at, ends };
}
