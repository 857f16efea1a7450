CREATE SCHEMA "inverta";
--> statement-breakpoint
CREATE SCHEMA "inverta_data";
--> statement-breakpoint
CREATE TABLE "inverta"."databases" (
	"number" integer PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"edition" text NOT NULL,
	"history" uuid DEFAULT gen_random_uuid() NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."epochs" (
	"database" integer PRIMARY KEY NOT NULL,
	"epoch" bigint DEFAULT 0 NOT NULL,
	"holder" text
);
--> statement-breakpoint
CREATE TABLE "inverta"."leases" (
	"database" integer PRIMARY KEY NOT NULL,
	"holder" text,
	"call_address" text,
	"management_address" text,
	"expires_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."fdt_versions" (
	"database" integer NOT NULL,
	"file" integer NOT NULL,
	"version" integer NOT NULL,
	"name" text NOT NULL,
	"fdt" text NOT NULL,
	"code_page" integer NOT NULL,
	"position" bigint NOT NULL,
	"created_at" timestamp with time zone NOT NULL,
	CONSTRAINT "fdt_versions_database_file_version_pk" PRIMARY KEY("database","file","version")
);
--> statement-breakpoint
CREATE TABLE "inverta"."files" (
	"database" integer NOT NULL,
	"file" integer NOT NULL,
	"fdt_version" integer NOT NULL,
	"generation" bigint NOT NULL,
	"top_isn" bigint NOT NULL,
	CONSTRAINT "files_database_file_pk" PRIMARY KEY("database","file")
);
--> statement-breakpoint
CREATE TABLE "inverta"."generations" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "inverta"."generations_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"database" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."active_log" (
	"database" integer NOT NULL,
	"first_position" bigint NOT NULL,
	"last_position" bigint NOT NULL,
	"block" "bytea" NOT NULL,
	CONSTRAINT "active_log_database_last_position_pk" PRIMARY KEY("database","last_position")
);
--> statement-breakpoint
CREATE TABLE "inverta"."flush_positions" (
	"database" integer PRIMARY KEY NOT NULL,
	"position" bigint DEFAULT 0 NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."user_data" (
	"database" integer NOT NULL,
	"user_id" text NOT NULL,
	"sequence" bigint NOT NULL,
	"closed" boolean NOT NULL,
	"et_data" "bytea",
	CONSTRAINT "user_data_database_user_id_pk" PRIMARY KEY("database","user_id")
);
--> statement-breakpoint
ALTER TABLE "inverta"."epochs" ADD CONSTRAINT "epochs_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."leases" ADD CONSTRAINT "leases_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."fdt_versions" ADD CONSTRAINT "fdt_versions_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."files" ADD CONSTRAINT "files_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."generations" ADD CONSTRAINT "generations_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."flush_positions" ADD CONSTRAINT "flush_positions_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."user_data" ADD CONSTRAINT "user_data_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
-- Blocks are short-lived, so compressing them would only slow every commit.
ALTER TABLE "inverta"."active_log" ALTER COLUMN "block" SET STORAGE EXTERNAL;
