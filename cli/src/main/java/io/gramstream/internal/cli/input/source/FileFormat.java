package io.gramstream.internal.cli.input.source;

/** The kinds of file that hold rows. */
public enum FileFormat {
  CSV,
  JSON,
  AVRO,
  PARQUET,
  XLSX
}
