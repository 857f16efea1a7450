CREATE TABLE "inverta"."access_state" (
	"only" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"revision" uuid DEFAULT gen_random_uuid() NOT NULL,
	"audit_days" integer
);
--> statement-breakpoint
CREATE TABLE "inverta"."audit_entries" (
	"id" uuid PRIMARY KEY NOT NULL,
	"time" timestamp (3) with time zone NOT NULL,
	"ended_at" timestamp (3) with time zone,
	"user" text NOT NULL,
	"address" text NOT NULL,
	"service" text NOT NULL,
	"method" text NOT NULL,
	"database" integer,
	"request" text NOT NULL,
	"outcome" text NOT NULL,
	"detail" text NOT NULL,
	"trace_id" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."roles" (
	"name" text PRIMARY KEY NOT NULL,
	"grants" jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."tokens" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"hash" text,
	"certificate_name" text,
	"roles" text[] NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"created_by" text NOT NULL,
	"expires_at" timestamp with time zone,
	"revoked_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "carried_files" integer[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
CREATE INDEX "audit_entries_by_time" ON "inverta"."audit_entries" USING btree ("time","id");--> statement-breakpoint
CREATE UNIQUE INDEX "tokens_by_name" ON "inverta"."tokens" USING btree ("name") WHERE revoked_at is null;--> statement-breakpoint
CREATE UNIQUE INDEX "tokens_by_certificate" ON "inverta"."tokens" USING btree ("certificate_name") WHERE revoked_at is null;