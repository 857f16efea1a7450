import type { DescService } from "@bufbuild/protobuf";
import type { Client as RpcClient } from "@connectrpc/connect";
import { TransactionService } from "@inverta/api/gateway/v1/transaction";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Edition } from "@inverta/call";
import { type Catalog, openCatalog } from "@inverta/catalog";
import { type Call, connect, type Reply, type Session } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { createTestPostgres, startService, type TestService, testToken, waitFor } from "../support/index.ts";
import { track } from "../support/resources.ts";
import { type Pauses, startPauses } from "./pauses.ts";

export type DatabaseNumber = 1 | 2;

export const databases = [1, 2] as const;
export const openingBalance = 1000;
const fdt = "1,KY,8,A,DE,UQ,NU\n1,BA,8,U\n1,LO,0,A,LB,NU,NB,NV";

/** A session whose calls go to file 1 of either database. */
export class Teller {
  readonly job: string;
  readonly session: Session;

  constructor(job: string, session: Session) {
    this.job = job;
    this.session = session;
  }

  call(command: string, database: number = 1, rest: Partial<Call> = {}): Promise<Reply> {
    return this.session.call({ command, database, file: 1, ...rest });
  }

  async response(command: string, database: number = 1, rest: Partial<Call> = {}): Promise<number> {
    return (await this.call(command, database, rest)).response;
  }

  /** Throws for any response but 0. */
  async must(command: string, database: number = 1, rest: Partial<Call> = {}): Promise<Reply> {
    const reply = await this.call(command, database, rest);
    if (reply.response !== 0)
      throw new Error(
        `${command} of ${this.job} in database ${database} got ${reply.response}: ${reply.message}`,
      );
    return reply;
  }

  async add(database: number, isn: number, amount: number): Promise<void> {
    const { recordBuffer } = await this.must("L4", database, { isn, formatBuffer: "BA." });
    await this.must("A1", database, { isn, ...balanceOf(Number(recordBuffer.toString()) + amount) });
  }

  /** From the account in database 1 to its twin in database 2, without the ET. */
  async transfer(isn: number, amount: number): Promise<void> {
    await this.add(1, isn, -amount);
    await this.add(2, isn, amount);
  }
}

export function balanceOf(amount: number): Partial<Call> {
  return { formatBuffer: "BA.", recordBuffer: String(amount).padStart(8, "0") };
}

export function withEtData(text: string): Partial<Call> {
  return { option2: "E", recordBuffer: text, recordBufferSize: text.length };
}

export interface BankOptions {
  /** Database 2 gets a PostgreSQL database and a catalog of its own. */
  attached?: boolean;
  secondEdition?: Edition;
  gatewayEnv?: NodeJS.ProcessEnv;
  nucleusEnv?: NodeJS.ProcessEnv;
}

/** Two databases with a file of accounts, and a gateway. */
export class Bank {
  pauses!: Pauses;
  gateway!: TestService;
  readonly nuclei = {} as Record<DatabaseNumber, TestService>;
  readonly catalogs = {} as Record<DatabaseNumber, Catalog>;
  readonly urls = {} as Record<DatabaseNumber, string>;
  readonly #options: BankOptions;
  #accounts = 0;
  #tellers = 0;

  private constructor(options: BankOptions) {
    this.#options = options;
  }

  static async start(options: BankOptions = {}): Promise<Bank> {
    const bank = new Bank(options);
    const { urls, catalogs, nuclei } = bank;
    bank.pauses = await startPauses();
    urls[1] = await createTestPostgres();
    urls[2] = options.attached ? await createTestPostgres() : urls[1];
    for (const number of databases) {
      const catalog = openCatalog(urls[number]);
      track({ stop: () => catalog.close() });
      catalogs[number] = catalog;
      await catalog.migrate();
      await catalog.databases.create({ number, edition: number === 2 ? options.secondEdition : undefined });
    }
    await Promise.all(
      databases.map(async (number) => {
        nuclei[number] = await startService("nucleus", bank.nucleusEnv(number));
        await bank.api(NucleusService, number).defineFile({ file: 1, name: "ACCOUNTS", fdt });
      }),
    );
    if (options.attached) await bank.attach(nuclei[2]);
    bank.gateway = await bank.startGateway();
    return bank;
  }

  nucleusEnv(number: DatabaseNumber): NodeJS.ProcessEnv {
    return {
      INVERTA_POSTGRES_URL: this.urls[number],
      INVERTA_DATABASE: String(number),
      INVERTA_LEASE_MS: "3000",
      ...this.pauses.nucleusEnv,
      ...this.#options.nucleusEnv,
    };
  }

  attach(...nuclei: TestService[]): Promise<void> {
    const addresses = nuclei.map(({ callAddress }) => callAddress);
    return this.catalogs[1].routing.change((_, changes) => changes.attach({ number: 2, addresses }));
  }

  /** Unless a test says otherwise, no gateway takes a transaction from one that is only paused. */
  startGateway(env: NodeJS.ProcessEnv = {}): Promise<TestService> {
    return startService("gateway", {
      INVERTA_POSTGRES_URL: this.urls[1],
      INVERTA_PREPARED_MS: "1800000",
      ...this.pauses.gatewayEnv,
      ...this.#options.gatewayEnv,
      ...env,
    });
  }

  api<Service extends DescService>(service: Service, number: DatabaseNumber): RpcClient<Service> {
    return connectTo(service, this.nuclei[number].address, testToken);
  }

  transactions(gateway: TestService = this.gateway): RpcClient<typeof TransactionService> {
    return connectTo(TransactionService, gateway.address, testToken);
  }

  /** It has a connection of its own, to a gateway or straight to a nucleus. */
  teller({ callAddress }: TestService = this.gateway): Teller {
    const job = `T${++this.#tellers}`;
    const client = connect({ address: callAddress, token: testToken, names: { job } });
    track({ stop: () => client.close() });
    return new Teller(job, client.session());
  }

  /** Stores an account under one ISN in both databases. */
  async newAccount(): Promise<number> {
    // Far from the ISNs that N1 gives.
    const isn = ++this.#accounts * 100;
    for (const number of databases) {
      await this.direct(number, async (teller) => {
        await teller.must("N2", number, { isn, ...balanceOf(openingBalance) });
        await teller.must("ET", number);
      });
    }
    return isn;
  }

  /** Under a hold, so it throws while a transaction has either record. */
  balances(isn: number): Promise<number[]> {
    const read = async (teller: Teller, number: number): Promise<number> =>
      Number(
        (await teller.must("L4", number, { isn, formatBuffer: "BA.", option1: "R" })).recordBuffer.toString(),
      );
    return Promise.all(databases.map((number) => this.direct(number, (teller) => read(teller, number))));
  }

  /** Past the gateways. What `work` leaves open is backed out. */
  async direct<Result>(number: DatabaseNumber, work: (teller: Teller) => Promise<Result>): Promise<Result> {
    await using client = connect({ address: this.nuclei[number].callAddress, token: testToken });
    return await work(new Teller("direct", client.session()));
  }

  async nothingInDoubt(gateway: TestService = this.gateway): Promise<void> {
    await waitFor(async () => {
      const { transactions, unreachable } = await this.transactions(gateway).listInDoubt({});
      return transactions.length + unreachable.length === 0;
    });
  }
}
