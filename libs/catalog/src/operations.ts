import type { Orm } from "./orm.ts";

export class Operations {
  readonly orm: Orm;

  constructor(orm: Orm) {
    this.orm = orm;
  }
}
