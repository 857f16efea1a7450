CREATE TABLE "inverta"."archive" (
	"singleton" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."segments" (
	"database" integer NOT NULL,
	"history" uuid NOT NULL,
	"first_position" bigint NOT NULL,
	"last_position" bigint NOT NULL,
	"first_time" timestamp with time zone NOT NULL,
	"last_time" timestamp with time zone NOT NULL,
	"name" text NOT NULL,
	"stored_bytes" bigint NOT NULL,
	"checksum" text NOT NULL,
	CONSTRAINT "segments_database_history_last_position_pk" PRIMARY KEY("database","history","last_position"),
	CONSTRAINT "segments_name_unique" UNIQUE("name")
);
--> statement-breakpoint
CREATE TABLE "inverta"."subscriptions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"database" integer NOT NULL,
	"files" integer[] NOT NULL,
	"history" uuid NOT NULL,
	"start_position" bigint NOT NULL,
	"position" bigint NOT NULL,
	"sequence" bigint DEFAULT 0 NOT NULL,
	"stream_created" boolean DEFAULT false NOT NULL,
	"warning" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "inverta"."segments" ADD CONSTRAINT "segments_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD CONSTRAINT "subscriptions_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "subscriptions_name" ON "inverta"."subscriptions" USING btree (lower("name"));