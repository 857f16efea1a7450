/** Most steps of a call need no wait, and a promise for each would cost more than the step. */
export type MaybePromise<Value> = Value | Promise<Value>;

export function andThen<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
