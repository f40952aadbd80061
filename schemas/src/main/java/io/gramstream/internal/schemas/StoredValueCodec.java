package io.gramstream.internal.schemas;

import io.gramstream.schemas.RecordFormatException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ByteBufferInputStream;

/**
 * The serialisation of one type of stored value: a byte of format version, then Avro binary. A
 * value that can be large is split into chunks, each of which starts with the version. Thread-safe.
 */
public final class StoredValueCodec<T extends SpecificRecord> {
  /** With its key and envelope, a chunk stays well within a broker's default limit of 1 MB. */
  public static final int CHUNK_BYTES = 512 * 1024;

  /** Writes with the code that is generated for each record, and not by walking its schema. */
  private static final SpecificData GENERATED_CODERS = new SpecificData();

  static {
    GENERATED_CODERS.setCustomCoders(true);
  }

  public static final StoredValueCodec<StoredRow> ROW = of(StoredRow.SCHEMA$);
  public static final StoredValueCodec<StoredBlock> BLOCK = of(StoredBlock.SCHEMA$);
  public static final StoredValueCodec<StoredTally> GROUP_AGGREGATE = of(StoredTally.SCHEMA$);

  /** The versions of that value from 2 on. */
  public static final StoredValueCodec<SampledTally> SAMPLED_AGGREGATE =
      new StoredValueCodec<>(2, SampledTally.SCHEMA$);

  public static final StoredValueCodec<StoredBacklog> PENDING_ROWS = of(StoredBacklog.SCHEMA$);
  public static final StoredValueCodec<BacklogHead> PENDING_ROWS_HEAD = of(BacklogHead.SCHEMA$);
  public static final StoredValueCodec<DeltaChunk> DELTA = of(DeltaChunk.SCHEMA$);
  public static final StoredValueCodec<Barrier> BARRIER = of(Barrier.SCHEMA$);
  public static final StoredValueCodec<StoredBookmark> WATERMARK = of(StoredBookmark.SCHEMA$);
  public static final StoredValueCodec<StoredRequest> REQUEST = of(StoredRequest.SCHEMA$);
  public static final StoredValueCodec<StoredBaseline> BASELINE = of(StoredBaseline.SCHEMA$);
  public static final StoredValueCodec<GroupHead> GROUP_HEAD = of(GroupHead.SCHEMA$);
  public static final StoredValueCodec<Registration> REGISTRATION = of(Registration.SCHEMA$);

  public static final StoredValueCodec<LedgerEntry> LEDGER_ENTRY = of(LedgerEntry.SCHEMA$);
  public static final StoredValueCodec<BookmarkContext> WATERMARK_CONTEXT =
      of(BookmarkContext.SCHEMA$);
  public static final StoredValueCodec<SequenceNumber> SEQUENCE_NUMBER = of(SequenceNumber.SCHEMA$);
  public static final StoredValueCodec<SequencePage> SEQUENCE_PAGE = of(SequencePage.SCHEMA$);
  public static final StoredValueCodec<PendingDelta> PENDING_DELTA = of(PendingDelta.SCHEMA$);
  public static final StoredValueCodec<LogCheckpoint> LOG_CHECKPOINT = of(LogCheckpoint.SCHEMA$);
  public static final StoredValueCodec<CountsReport> COUNTS_REPORT = of(CountsReport.SCHEMA$);
  public static final StoredValueCodec<CountsSnapshot> COUNTS_SNAPSHOT = of(CountsSnapshot.SCHEMA$);
  public static final StoredValueCodec<CountsHead> COUNTS_HEAD = of(CountsHead.SCHEMA$);

  public static final StoredValueCodec<StoredCell> CELL = of(StoredCell.SCHEMA$);
  public static final StoredValueCodec<TableHead> TABLE_HEAD = of(TableHead.SCHEMA$);
  public static final StoredValueCodec<TableEntries> TABLE_ENTRIES = of(TableEntries.SCHEMA$);
  public static final StoredValueCodec<KeptValues> KEPT_VALUES = of(KeptValues.SCHEMA$);
  public static final StoredValueCodec<TableGroup> TABLE_GROUP = of(TableGroup.SCHEMA$);
  public static final StoredValueCodec<TableCell> TABLE_CELL = of(TableCell.SCHEMA$);
  public static final StoredValueCodec<TablePage> TABLE_PAGE = of(TablePage.SCHEMA$);
  public static final StoredValueCodec<TablePatch> TABLE_PATCH = of(TablePatch.SCHEMA$);
  public static final StoredValueCodec<RetiredCell> RETIRED_CELL = of(RetiredCell.SCHEMA$);
  public static final StoredValueCodec<TableMarks> TABLE_MARKS = of(TableMarks.SCHEMA$);
  public static final StoredValueCodec<TableInsert> TABLE_INSERT = of(TableInsert.SCHEMA$);
  public static final StoredValueCodec<TableDelta> TABLE_DELTA = of(TableDelta.SCHEMA$);

  private final String name;
  private final DatumWriter<T> writer;

  private final int firstVersion;
  private final byte version;

  /** A reader for each format version, from 1. The last version is the one that is written. */
  final List<SpecificDatumReader<T>> readers;

  /** A codec that also reads the {@code earlier} schemas, as format versions 1, 2 and so on. */
  StoredValueCodec(Schema schema, String... earlier) {
    this(1, schema, earlier);
  }

  private StoredValueCodec(int firstVersion, Schema schema, String... earlier) {
    this.firstVersion = firstVersion;
    readers =
        Stream.concat(
                Stream.of(earlier).map(text -> new Schema.Parser().parse(text)), Stream.of(schema))
            .map(written -> new SpecificDatumReader<T>(written, schema, AvroModel.INSTANCE))
            .toList();
    version = (byte) (firstVersion - 1 + readers.size());
    name = schema.getName();
    writer = new SpecificDatumWriter<>(schema, GENERATED_CODERS);
  }

  private static <T extends SpecificRecord> StoredValueCodec<T> of(Schema schema) {
    return new StoredValueCodec<>(schema);
  }

  /** Serialises the value as one array. */
  public byte[] write(T value) {
    return bufferedWriter().apply(value);
  }

  /** As {@link #write}, but with a reused buffer. The function is not thread-safe. */
  public Function<T, byte[]> bufferedWriter() {
    ChunkEncoder out = new ChunkEncoder(version, Integer.MAX_VALUE);
    return value -> {
      encode(value, out);
      return out.takeChunk();
    };
  }

  /** Serialises the value in chunks of {@link #CHUNK_BYTES} at most. */
  public List<byte[]> writeChunks(T value) {
    ChunkEncoder out = new ChunkEncoder(version, CHUNK_BYTES);
    encode(value, out);
    return out.finish();
  }

  /**
   * Reads what {@link #write} wrote.
   *
   * @throws RecordFormatException if it is damaged, or of a newer format
   */
  public T read(byte[] bytes) {
    return decode(
        readerOf(bytes), DecoderFactory.get().binaryDecoder(bytes, 1, bytes.length - 1, null));
  }

  /**
   * Reads what {@link #writeChunks} wrote.
   *
   * @throws RecordFormatException if it is damaged, or of a newer format
   */
  public T readChunks(List<byte[]> chunks) {
    if (chunks.size() == 1) {
      return read(chunks.get(0));
    }
    List<ByteBuffer> parts = new ArrayList<>();
    for (byte[] chunk : chunks) {
      if (!readerOf(chunk).equals(readerOf(chunks.get(0)))) {
        throw new RecordFormatException("a stored " + name + " has chunks of two format versions");
      }
      parts.add(ByteBuffer.wrap(chunk, 1, chunk.length - 1));
    }
    // Avro checks lengths against what is left only in its own streams.
    InputStream in = new ByteBufferInputStream(parts);
    return decode(
        readerOf(chunks.isEmpty() ? new byte[0] : chunks.get(0)),
        DecoderFactory.get().binaryDecoder(in, null));
  }

  /** Whether chunks have one of this codec's versions, or a later one. */
  public boolean claims(List<byte[]> chunks) {
    return !chunks.isEmpty()
        && chunks.get(0).length > 0
        && Byte.toUnsignedInt(chunks.get(0)[0]) >= firstVersion;
  }

  private void encode(T value, ChunkEncoder out) {
    try {
      writer.write(value, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private T decode(DatumReader<T> reader, BinaryDecoder in) {
    try {
      T value = reader.read(null, in);
      if (!in.isEnd()) {
        throw new RecordFormatException("a stored " + name + " has bytes after its end");
      }
      return value;
    } catch (IOException
        | AvroRuntimeException
        | IndexOutOfBoundsException
        | UnsupportedOperationException e) {
      throw new RecordFormatException("a stored " + name + " is damaged or cut short", e);
    }
  }

  private DatumReader<T> readerOf(byte[] bytes) {
    int found = bytes.length == 0 ? 0 : Byte.toUnsignedInt(bytes[0]);
    if (found < firstVersion) {
      throw new RecordFormatException("a stored " + name + " is damaged or cut short");
    }
    if (found > version) {
      throw new RecordFormatException(
          "a stored %s has format version %d, and this gramstream reads up to version %d; upgrade it"
              .formatted(name, found, version));
    }
    return readers.get(found - firstVersion);
  }
}
