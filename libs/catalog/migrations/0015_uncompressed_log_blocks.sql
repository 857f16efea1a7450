-- Compressing a block would delay every commit in it, and the archive compresses it again anyway.
ALTER TABLE "inverta"."active_log" ALTER COLUMN "block" SET STORAGE EXTERNAL;
