CREATE TABLE "inverta"."attached_databases" (
	"number" integer PRIMARY KEY NOT NULL,
	"addresses" text[] NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."client_profiles" (
	"job" text PRIMARY KEY NOT NULL,
	"settings" jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."gateways" (
	"call_address" text NOT NULL,
	"management_address" text PRIMARY KEY NOT NULL,
	"expires_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."partitioned_files" (
	"database" integer NOT NULL,
	"file" integer NOT NULL,
	"partitioning" jsonb NOT NULL,
	CONSTRAINT "partitioned_files_database_file_pk" PRIMARY KEY("database","file")
);
--> statement-breakpoint
CREATE TABLE "inverta"."translation_generations" (
	"generation" integer PRIMARY KEY NOT NULL,
	"rules" jsonb NOT NULL,
	"active" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"created_by" text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX "one_active_generation" ON "inverta"."translation_generations" USING btree ("active") WHERE active;