CREATE TABLE "inverta"."extract_positions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"database" integer NOT NULL,
	"name" text NOT NULL,
	"revision" integer DEFAULT 1 NOT NULL,
	"files" jsonb NOT NULL,
	"history" text NOT NULL,
	"position" bigint NOT NULL,
	"last_run_at" timestamp with time zone,
	"prepared" jsonb,
	CONSTRAINT "extract_positions_database_name_unique" UNIQUE("database","name")
);
--> statement-breakpoint
ALTER TABLE "inverta"."extract_positions" ADD CONSTRAINT "extract_positions_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;