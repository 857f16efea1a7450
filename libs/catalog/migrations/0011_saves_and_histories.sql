CREATE TABLE "inverta"."save_schedules" (
	"database" integer PRIMARY KEY NOT NULL,
	"cron" text NOT NULL,
	"time_zone" text NOT NULL,
	"increments" integer NOT NULL,
	"keep" integer NOT NULL,
	"next_run_at" timestamp with time zone,
	"problem" text DEFAULT '' NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."saves" (
	"id" uuid PRIMARY KEY NOT NULL,
	"database" integer NOT NULL,
	"history" uuid NOT NULL,
	"position" bigint NOT NULL,
	"base_position" bigint,
	"partial" boolean NOT NULL,
	"files" jsonb NOT NULL,
	"time" timestamp with time zone NOT NULL,
	"bytes" bigint NOT NULL,
	"in_folder" boolean NOT NULL,
	"location" text NOT NULL
);
--> statement-breakpoint
ALTER TABLE "inverta"."databases" ADD COLUMN "origin" jsonb;--> statement-breakpoint
ALTER TABLE "inverta"."leases" ADD COLUMN "reserved_by" text;--> statement-breakpoint
ALTER TABLE "inverta"."leases" ADD COLUMN "reserved_until" timestamp with time zone DEFAULT now() NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."save_schedules" ADD CONSTRAINT "save_schedules_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "saves_by_database" ON "inverta"."saves" USING btree ("database","time");