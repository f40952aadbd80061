package io.gramstream.internal.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.Coverage;
import io.gramstream.schemas.PathRecord;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.junit.jupiter.api.Test;

class StoredValueCodecTest {
  @Test
  void aLargeValueGoesInChunksAndComesBackWhole() {
    double[] values = new Random(1).doubles(200_000).toArray();
    StoredRow row =
        new StoredRow(
            7L,
            List.of("g"),
            0L,
            0,
            1.0,
            0.0,
            PackedArrays.of(values),
            List.of(),
            ByteBuffer.allocate(0));
    List<byte[]> chunks = StoredValueCodec.ROW.writeChunks(row);
    assertThat(chunks).hasSize(4).allMatch(chunk -> chunk.length <= StoredValueCodec.CHUNK_BYTES);
    assertThat(PackedArrays.doubles(StoredValueCodec.ROW.readChunks(chunks).getDense()))
        .isEqualTo(values);
    assertThatThrownBy(() -> StoredValueCodec.ROW.readChunks(chunks.subList(0, 3)))
        .hasMessage("a stored StoredRow is damaged or cut short");
  }

  @Test
  void aValueOfANewerFormatIsRefused() {
    byte[] bytes = StoredValueCodec.PENDING_ROWS_HEAD.write(new BacklogHead(1L, 2L, 3L, 4));
    assertThat(bytes).containsExactly(1, 2, 4, 6, 8);
    assertThatThrownBy(() -> StoredValueCodec.PENDING_ROWS_HEAD.read(Arrays.copyOf(bytes, 6)))
        .hasMessageContaining("bytes after its end");
    bytes[0] = 2;
    assertThatThrownBy(() -> StoredValueCodec.PENDING_ROWS_HEAD.read(bytes))
        .hasMessageContaining("has format version 2")
        .hasMessageContaining("upgrade");
  }

  @Test
  void aValueOfAnEarlierVersionGetsTheDefaultOfANewField() {
    String today = SchemaNormalization.toParsingForm(StoredTally.SCHEMA$);
    String withoutRenewable = today.substring(0, today.indexOf(",{\"name\":\"renewable\"")) + "]}";
    StoredValueCodec<StoredTally> later =
        new StoredValueCodec<>(StoredTally.SCHEMA$, withoutRenewable);
    StoredTally aggregate =
        new StoredTally(
            List.of("g"), List.of(new Coverage(1, 2L, 3L)), 4L, 0L, 5L, 6L, List.of(), null);
    byte[] second = later.write(aggregate);
    byte[] first = Arrays.copyOf(second, second.length - 1);
    first[0] = 1;

    assertThat(second).startsWith(2);
    assertThat(List.of(first, second)).map(later::read).containsOnly(aggregate);
    assertThat(later.read(first).getGroup()).containsExactly("g");
    assertThatThrownBy(() -> later.readChunks(List.of(first, new byte[] {2})))
        .hasMessageContaining("two format versions");
  }

  @Test
  void everyFieldIsDocumented() {
    Stream.of(
            PathRecord.SCHEMA$,
            CoefficientsRecord.SCHEMA$,
            StoredRow.SCHEMA$,
            StoredBacklog.SCHEMA$,
            BacklogHead.SCHEMA$,
            DeltaChunk.SCHEMA$,
            GroupHead.SCHEMA$,
            Registration.SCHEMA$)
        .forEach(StoredValueCodecTest::assertDocumented);
  }

  private static void assertDocumented(Schema schema) {
    switch (schema.getType()) {
      case ARRAY -> assertDocumented(schema.getElementType());
      case UNION -> schema.getTypes().forEach(StoredValueCodecTest::assertDocumented);
      case RECORD -> {
        for (Schema.Field field : schema.getFields()) {
          assertThat(field.doc()).as(schema.getName() + "." + field.name()).isNotBlank();
          assertDocumented(field.schema());
        }
      }
      default -> {}
    }
  }
}
