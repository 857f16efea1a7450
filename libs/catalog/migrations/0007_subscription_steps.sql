CREATE TABLE "inverta"."overflow_parts" (
	"subscription" uuid NOT NULL,
	"message_id" text NOT NULL,
	"part" integer NOT NULL,
	"sequence" bigint NOT NULL,
	"bytes" "bytea" NOT NULL,
	CONSTRAINT "overflow_parts_subscription_message_id_part_pk" PRIMARY KEY("subscription","message_id","part")
);
--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "selections" jsonb DEFAULT '{}'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "encoding" text DEFAULT 'json' NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "keeps_copies" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "limits" jsonb DEFAULT '{"bytesMax":0,"ageSecondsMax":0,"whenFull":"stall"}'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "paused" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "requests" jsonb DEFAULT '[]'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "step" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "outbox" jsonb;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "outbox_sent" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "step_messages" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "initial_states" jsonb DEFAULT '[]'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "replay" jsonb;--> statement-breakpoint
ALTER TABLE "inverta"."overflow_parts" ADD CONSTRAINT "overflow_parts_subscription_subscriptions_id_fk" FOREIGN KEY ("subscription") REFERENCES "inverta"."subscriptions"("id") ON DELETE cascade ON UPDATE no action;