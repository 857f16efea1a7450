CREATE TABLE "inverta"."coordinator" (
	"is_only" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."decisions" (
	"id" text PRIMARY KEY NOT NULL,
	"decision" text NOT NULL,
	"databases" integer[] NOT NULL,
	"started_at" timestamp with time zone NOT NULL,
	"finished" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."prepared_transactions" (
	"database" integer NOT NULL,
	"id" text NOT NULL,
	"block" "bytea" NOT NULL,
	"objects" text[] NOT NULL,
	CONSTRAINT "prepared_transactions_database_id_pk" PRIMARY KEY("database","id")
);
--> statement-breakpoint
CREATE TABLE "inverta"."suspect_transactions" (
	"id" text PRIMARY KEY NOT NULL,
	"databases" integer[] NOT NULL,
	"decision" text NOT NULL,
	"cause" text NOT NULL,
	"forced_by" text NOT NULL,
	"user_id" text NOT NULL,
	"recorded_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "inverta"."prepared_transactions" ADD CONSTRAINT "prepared_transactions_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "decisions_finished" ON "inverta"."decisions" USING btree ("started_at") WHERE finished;