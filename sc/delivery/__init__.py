"""Getting bundles, streams and uploads to a server in time, in spite of loss."""
