import type { Orm } from "./orm.ts";

export class Saves {
  readonly orm: Orm;

  constructor(orm: Orm) {
    this.orm = orm;
  }
}
