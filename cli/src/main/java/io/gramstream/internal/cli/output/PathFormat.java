package io.gramstream.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.List;
import java.util.Optional;

/** The file formats in which paths are saved. {@link SavedFits} reads them all. */
public enum PathFormat {
  CSV,
  AVRO,
  JSON;

  /** The format that a file's name asks for. */
  public static Optional<PathFormat> of(AtomicFile file) {
    return switch (file.extension()) {
      case "csv" -> Optional.of(CSV);
      case "avro" -> file.isCompressed() ? Optional.empty() : Optional.of(AVRO);
      case "json", "jsonl", "ndjson" -> Optional.of(JSON);
      default -> Optional.empty();
    };
  }

  /** Writes records that are already {@linkplain Precision#round rounded} to this precision. */
  public void write(List<PathRecord> fits, Precision precision, OutputStream out)
      throws IOException {
    switch (this) {
      case CSV -> CsvPathWriter.write(fits, new OutputStreamWriter(out, UTF_8));
      case AVRO -> AvroPaths.write(fits, precision, out);
      case JSON -> {
        for (PathRecord fit : fits) {
          out.write(Records.toJson(fit));
          out.write('\n');
        }
      }
    }
  }
}
