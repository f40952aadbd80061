package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/**
 * The same seeded sales in each format, written by that format's own library.
 *
 * @param padding so many characters follow each city's name, in every row of every format
 */
record SampleFiles(int from, int to, int padding) {
  SampleFiles(int from, int to) {
    this(from, to, 0);
  }

  record Sale(double y, double x, String city, Instant at, double first, double second) {}

  static final String FORMULA = "y~x+factor(shop.city)+vector(v,2)";

  private static final Schema AVRO =
      new Schema.Parser()
          .parse(
              """
              {"type": "record", "name": "Sale", "fields": [
                {"name": "y", "type": "double"},
                {"name": "x", "type": ["null", "double"], "aliases": ["old"]},
                {"name": "shop", "type": {"type": "record", "name": "Shop", "fields": [
                  {"name": "city", "type": "string"}]}},
                {"name": "at", "type": {"type": "long", "logicalType": "timestamp-micros"}},
                {"name": "v", "type": {"type": "array", "items": "double"}}]}
              """);

  /** With the timestamp and the list of older writers. */
  private static final MessageType PARQUET =
      MessageTypeParser.parseMessageType(
          """
          message sale {
            required double y;
            optional double x;
            required group shop { required binary city; }
            required int96 at;
            required group v (LIST) { repeated double array; }
          }
          """);

  Iterable<Sale> sales() {
    return () -> IntStream.range(from, to).mapToObj(this::sale).iterator();
  }

  private Sale sale(int i) {
    SplittableRandom random = new SplittableRandom(i);
    double x = random.nextGaussian();
    double first = random.nextDouble();
    String city = List.of("Oslo", "Zürich", "a]b}").get(i % 3) + "x".repeat(padding);
    double y = 2 * x - first + city.length() + random.nextGaussian();
    return new Sale(
        y, x, city, Instant.ofEpochSecond(1_600_000_000L + 60L * i), first, random.nextDouble());
  }

  String csv() {
    StringBuilder text = new StringBuilder("y,x,shop.city,at,v\n");
    for (Sale s : sales()) {
      text.append(
          s.y()
              + ","
              + s.x()
              + ","
              + s.city()
              + ","
              + s.at()
              + ",\"["
              + s.first()
              + ","
              + s.second()
              + "]\"\n");
    }
    return text.toString();
  }

  List<String> objects() {
    List<String> objects = new ArrayList<>();
    for (Sale s : sales()) {
      objects.add(
          "{\"y\":"
              + s.y()
              + ",\"x\":"
              + s.x()
              + ",\"shop\":{\"city\":\""
              + s.city()
              + "\"},\"at\":\""
              + s.at()
              + "\",\"v\":["
              + s.first()
              + ","
              + s.second()
              + "]}");
    }
    return objects;
  }

  /** Small blocks; but padded rows are one block, as polars writes it. */
  void avro(Path file, String codec) throws IOException {
    try (DataFileWriter<GenericRecord> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
      out.setCodec(CodecFactory.fromString(codec))
          .setSyncInterval(padding == 0 ? 2000 : 1 << 25)
          .create(AVRO, Files.newOutputStream(file), "same in each run".getBytes(UTF_8));
      for (Sale sale : sales()) {
        GenericRecord shop = new GenericData.Record(AVRO.getField("shop").schema());
        shop.put("city", sale.city());
        GenericRecord record = new GenericData.Record(AVRO);
        record.put("y", sale.y());
        record.put("x", sale.x());
        record.put("shop", shop);
        record.put("at", sale.at().toEpochMilli() * 1000);
        record.put("v", List.of(sale.first(), sale.second()));
        out.append(record);
      }
    }
  }

  /** One row group, of small pages. */
  void parquet(Path file, CompressionCodecName codec, WriterVersion version) throws IOException {
    try (ParquetWriter<Group> out =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withConf(new PlainParquetConfiguration())
            .withType(PARQUET)
            .withCompressionCodec(codec)
            .withWriterVersion(version)
            .withPageSize(1024)
            .withDictionaryPageSize(1024)
            .withDictionaryEncoding(padding == 0)
            .build()) {
      for (Sale sale : sales()) {
        Group row = new SimpleGroup(PARQUET).append("y", sale.y()).append("x", sale.x());
        row.addGroup("shop").append("city", sale.city());
        long seconds = sale.at().getEpochSecond();
        row.add(
            "at",
            new NanoTime((int) (seconds / 86_400) + 2_440_588, seconds % 86_400 * 1_000_000_000));
        row.addGroup("v").append("array", sale.first()).append("array", sale.second());
        out.write(row);
      }
    }
  }
}
