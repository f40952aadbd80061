package io.gramstream.internal.cli.output;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.text.FileOpener;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.avro.util.ByteBufferInputStream;

/** Reads the fits in a file of any {@link PathFormat}, which it detects from the content. */
public final class SavedFits {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int SAMPLE_BYTES = 1 << 16;
  private static final String AVRO_MAGIC = "Obj\1";

  private SavedFits() {}

  /**
   * The last fit of each series: the output of {@code watch} has many.
   *
   * @throws InputException if the file holds no fit, or anything else
   */
  public static List<PathRecord> read(Path file) {
    Map<List<Object>, PathRecord> last = new LinkedHashMap<>();
    forEach(file, fit -> last.put(seriesKey(fit), fit));
    return List.copyOf(last.values());
  }

  /** Identifies a fit's series: its model, group, target and half-life. */
  public static List<Object> seriesKey(PathRecord fit) {
    return List.of(
        fit.getModel(), fit.getGroup(), fit.getTarget(), Objects.toString(fit.getHalfLife(), ""));
  }

  /** Passes on every fit in order, and fails as {@link #read} does. */
  public static void forEach(Path file, Consumer<PathRecord> fits) {
    String name = file.toString();
    AtomicBoolean any = new AtomicBoolean();
    Consumer<PathRecord> keep = fits.andThen(fit -> any.set(true));
    try (InputStream in = new BufferedInputStream(FileOpener.bytes(file))) {
      in.mark(SAMPLE_BYTES);
      byte[] sample = in.readNBytes(SAMPLE_BYTES);
      in.reset();
      if (new String(sample, ISO_8859_1).startsWith(AVRO_MAGIC)) {
        AvroPaths.read(ofKnownLength(file, in), name, keep);
      } else if (isJson(sample, name)) {
        readJson(FileOpener.text(in, name), name, keep);
      } else {
        try (RowSource rows = RowSources.open(in, name)) {
          CsvPathReader.read(rows, keep);
        }
      }
    } catch (IOException e) {
      throw new InputException(name, "reading failed: " + e.getMessage());
    } catch (RecordFormatException e) {
      throw new InputException(name, String.valueOf(e.getMessage()));
    }
    if (!any.get()) {
      throw new InputException(name, "the file holds no fit");
    }
  }

  /** Avro allocates whatever length a file states, unless it knows the length of the stream. */
  private static InputStream ofKnownLength(Path file, InputStream pipe) throws IOException {
    if (!Files.isRegularFile(file)) {
      return new ByteArrayInputStream(pipe.readAllBytes());
    }
    try (FileChannel channel = FileChannel.open(file)) {
      List<ByteBuffer> parts = new ArrayList<>();
      for (long at = 0, size = channel.size(); at < size; at += Integer.MAX_VALUE) {
        parts.add(
            channel.map(FileChannel.MapMode.READ_ONLY, at, Math.min(Integer.MAX_VALUE, size - at)));
      }
      return new ByteBufferInputStream(parts);
    }
  }

  private static boolean isJson(byte[] sample, String name) throws IOException {
    try (Reader text = FileOpener.text(new ByteArrayInputStream(sample), name)) {
      int first = text.read();
      while (Character.isWhitespace(first)) {
        first = text.read();
      }
      return first == '{' || first == '[';
    }
  }

  /** Reads concatenated JSON records, or an array of them. */
  private static void readJson(Reader text, String name, Consumer<PathRecord> fits)
      throws IOException {
    try (JsonParser in = JSON.createParser(text)) {
      int line = 1;
      try {
        for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
          line = in.currentTokenLocation().getLineNr();
          if (token != JsonToken.START_ARRAY && token != JsonToken.END_ARRAY) {
            ByteArrayOutputStream one = new ByteArrayOutputStream();
            try (JsonGenerator copy = JSON.createGenerator(one)) {
              copy.copyCurrentStructure(in);
            }
            fits.accept(Records.readPath(one.toByteArray()));
          }
        }
      } catch (JsonProcessingException e) {
        throw JsonErrors.toInputException(name, in, e);
      } catch (RecordFormatException e) {
        throw new InputException(
            name + ":" + line, e.getMessage() + "; give a fit from --output or --json");
      }
    }
  }
}
