import type { Orm } from "./orm.ts";

export class Access {
  readonly orm: Orm;

  constructor(orm: Orm) {
    this.orm = orm;
  }
}
