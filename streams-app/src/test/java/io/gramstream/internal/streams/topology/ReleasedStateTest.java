package io.gramstream.internal.streams.topology;

import static io.gramstream.internal.streams.topology.StateSample.in;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.client.FittedModel;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredRenewable;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.admin.ModelsTopic;
import io.gramstream.internal.streams.merge.FitExecutor;
import io.gramstream.internal.streams.preaggregate.HistoryRelay;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.topology.StateSample.Entry;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.generic.IndexedRecord;
import org.apache.kafka.streams.TopologyDescription;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The state that each release has stored opens whole, and carries on to the fit of all rows. */
class ReleasedStateTest {
  private static final String QUADRATIC = "a StoredRenewable with cells";

  /** The next release must freeze a sample of each, and take it from this list. */
  private static final Set<String> UNRELEASED =
      Set.of(
          "SampledTally",
          "StoredQuadratic",
          "StoredSquares",
          "StoredEstimate",
          "StoredLabels",
          "StoredHeader",
          "StoredRecord",
          "JoinRecord",
          "JoinWatermark",
          "LabelEntry",
          "LabelIndexEnd",
          "JoinHead",
          "BookmarkContext",
          "LogCheckpoint",
          "PendingDelta",
          "SequenceNumber",
          "SequencePage",
          "StoredCause",
          "StoredCauses",
          "StoredFields",
          "StoredCounts",
          "CountsReport",
          "CountsSnapshot",
          "CountsHead",
          "TableHead",
          "LargeValue",
          "TableEntries",
          "KeptValues",
          "TableGroup",
          "TableCell",
          "TablePage",
          "TablePatch",
          "RetiredCell",
          "TableMarks",
          "TableInsert",
          "TableDelta");

  static List<Path> samples() throws IOException {
    try (Stream<Path> files = Files.walk(StateSample.RELEASES)) {
      return files.filter(file -> file.getParent().endsWith("state")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  void carriesOnToTheFitOfAllRows(Path file) throws IOException {
    StateSample sample = StateSample.read(file);
    List<String> events = StateSample.events(file.getParent().getParent());
    Rig rig = sample.open();
    repeatWhatWasRead(sample, rig);
    sample.carryOn(rig, events);

    assertFitsAllRows(rig, sample, events);
    assertGoesOnAsTheReleaseDid(StateSample.output(rig), sample.output(), events.get(0));
    Registration registered =
        StoredValueCodec.REGISTRATION.read(in("models", sample.state()).get(0).value());
    assertThat(sample.model().accumulation().canonicalKeys()).isEqualTo(registered.getKeys());
    assertThat(sample.model().accumulation().fingerprint()).isEqualTo(registered.getFingerprint());
  }

  /** Release 0.1.0 stored no squared weights. */
  @ParameterizedTest
  @CsvSource({"plain, false", "window, false", "weighted, true", "decay, true"})
  void theDefaultSelectionWarnsWhereItCanOnlyCountRows(String name, boolean warns)
      throws IOException {
    Path release = StateSample.RELEASES.resolve("0.1.0");
    StateSample sample = StateSample.read(release.resolve("state/" + name + ".json.gz"));
    Rig rig = sample.open();
    sample.carryOn(rig, StateSample.events(release));
    rig.request(
        0, "{\"model\":\"m\",\"id\":\"what-if\",\"set\":{\"method\":\"cd\",\"select\":\"ebic\"}}");
    rig.run(200);

    List<Entry> whatIf =
        StateSample.output(rig).stream().filter(entry -> entry.key().equals("what-if")).toList();
    assertThat(answers(whatIf).values())
        .isNotEmpty()
        .allSatisfy(fit -> assertThat(Fits.countsRows(fit)).isEqualTo(warns))
        .allSatisfy(
            fit -> assertThat(Fits.effectiveRows(fit)).isBetween(2.0, (double) fit.getRows()));
  }

  /** Whichever value is newer, it is named and nothing is fitted without it, or lost. */
  @Test
  void aValueOfANewerFormatIsRefusedAndKept() throws IOException {
    Path release = StateSample.RELEASES.resolve("0.1.0");
    StateSample sample = StateSample.read(release.resolve("state/plain.json.gz"));
    List<String> events = StateSample.events(release);
    Set<String> tried = new TreeSet<>();
    for (Entry entry : sample.state()) {
      String kind = entry.topic() + " " + entry.key().split("/", 2)[0];
      if (!entry.topic().matches(".*(changelog|repartition)") || !tried.add(kind)) {
        continue;
      }
      byte version = entry.value()[0];
      entry.value()[0] = Byte.MAX_VALUE;
      try {
        Rig rig = sample.open();
        sample.carryOn(rig, events);
        // Only a worker has met it, and the service goes on.
        assertThat(rig.paths()).as(kind).isEmpty();
        assertThat(rig.replies().get(0)).as(kind).contains("format version 127", "upgrade");
        entry.value()[0] = version;
        rig.merge.restore(Map.of(entry.key(), entry.value()));
        rig.run(100);
        assertFitsAllRows(rig, sample, events);
      } catch (RecordFormatException e) {
        assertThat(e).as(kind).hasMessageContainingAll("format version 127", "upgrade");
        assertThat(entry.value()[0])
            .as("%s was refused while it was newer", kind)
            .isEqualTo(Byte.MAX_VALUE);
      }
      entry.value()[0] = version;
    }
    assertThat(tried).hasSize(12);
  }

  @Test
  void everyStoredRecordAndKindOfKeyHasASample() throws IOException {
    Set<String> records = new TreeSet<>();
    Set<String> keys = new TreeSet<>();
    for (Path file : samples()) {
      for (Entry entry : StateSample.read(file).state()) {
        if (entry.topic().endsWith("changelog")) {
          keys.add(entry.topic().split("-", 2)[0] + " " + entry.key().split("/", 2)[0]);
        }
        if (!file.endsWith("chunked.json.gz")) {
          collect(layout(entry).read(entry.value()), records);
        }
      }
    }
    String declared =
        Files.readString(Path.of("../schemas/src/main/avro/stored.avdl"))
            + Files.readString(Path.of("../schemas/src/main/avro/join.avdl"));
    assertThat(
            Pattern.compile("(?m)^record (\\w+)")
                .matcher(declared)
                .results()
                .map(name -> name.group(1)))
        .filteredOn(name -> !UNRELEASED.contains(name))
        .isNotEmpty()
        .isSubsetOf(records);
    assertThat(records).doesNotContainAnyElementsOf(UNRELEASED);
    assertThat(records).contains(QUADRATIC);
    assertThat(keys)
        .contains(
            "backlog bookmark",
            "backlog head",
            "backlog row",
            "backlog snapshot",
            "statistics baseline",
            "statistics bookmark",
            "statistics chunk",
            "statistics head",
            "statistics journal",
            "statistics request",
            "statistics snapshot");
  }

  /** Streams names a task's folder by its subtopology's number, and a changelog by its store. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void topicsStoresAndTasksKeepTheirNames(boolean withLabels) {
    String labelled =
        "{name: c, topic: in, formula: exists(c) ~ x, label: {topic: late, as: c, by: id, within: 1m}}, ";
    ModelFile file =
        ModelFile.parse(
            "{application: app, models: [%s{name: m, topic: in, formula: y ~ x}]}"
                .formatted(withLabels ? labelled : ""),
            "test");
    FitExecutor executor = new FitExecutor(Executors.newCachedThreadPool());
    TopicLayout layout = new TopicLayout(1, 1000, 1000, withLabels, true, true);
    TopologyDescription topology =
        ServiceTopology.build(
                file,
                LiveModelChecks.allTopics(file),
                layout,
                OutputFormat.of(ModelFile.Output.AVRO),
                executor,
                new StageServices(
                    new TestCluster(partition -> 0),
                    new OffsetGaps(),
                    new HealthProblems(),
                    new Pacer(() -> 0),
                    name -> ModelMetrics.NONE))
            .describe();
    List<String> names = new ArrayList<>();
    for (TopologyDescription.Subtopology task : topology.subtopologies()) {
      for (TopologyDescription.Node node : task.nodes()) {
        if (node instanceof TopologyDescription.Source source) {
          source.topicSet().forEach(topic -> names.add(task.id() + " reads " + topic));
        } else if (node instanceof TopologyDescription.Processor processor) {
          processor.stores().forEach(store -> names.add(task.id() + " keeps " + store));
        } else if (node instanceof TopologyDescription.Sink sink) {
          names.add(task.id() + " writes " + sink.topic());
        }
      }
    }
    assertThat(names)
        .contains(
            "0 reads in",
            "0 reads app.commands",
            "0 reads app.history",
            "0 keeps backlog",
            "0 writes app.rejected",
            "0 writes deltas-repartition",
            "1 reads deltas-repartition",
            "1 keeps statistics",
            "1 writes app.paths",
            "1 writes app.coefficients",
            "1 writes app.replies");
    assertThat(topology.subtopologies()).hasSize(withLabels ? 3 : 2);
    assertThat(names)
        .filteredOn(name -> name.contains("join"))
        .containsExactlyInAnyOrderElementsOf(
            withLabels
                ? List.of(
                    "0 writes join-repartition",
                    "2 reads join-repartition",
                    "2 keeps join",
                    "0 reads app.joined.c")
                : List.of());
    assertThat(ModelsTopic.name("app")).isEqualTo("app.models");
    assertThat(HistoryRelay.LEDGER_KEY).isEqualTo("#ledger");
  }

  /** As after a reset of offsets. Only the stored watermarks keep these from counting twice. */
  private static void repeatWhatWasRead(StateSample sample, Rig rig) {
    Rig.Position at = sample.position();
    rig.moveTo(new Rig.Position(at.now(), at.offsets(), at.deltas() - 1));
    rig.deltas.add(0, rig.deltas.get(0));
    Entry backfilled = in("history", sample.state()).get(0);
    rig.history(0, backfilled.key(), backfilled.value());
  }

  private static void assertFitsAllRows(Rig rig, StateSample sample, List<String> events) {
    BatchAggregator batch = new BatchAggregator(sample.model());
    Event values = new Event();
    RowPipeline pipeline = new RowPipeline(batch.model(), values, batch);
    JsonDecoder decoder = new JsonDecoder(values);
    long[] offsets = new long[rig.partitions.size()];
    for (String event : events) {
      assertThat(decoder.decode(event.getBytes(UTF_8)).isAccepted()).isTrue();
      int partition = StateSample.partition(event);
      if (partition == StateSample.ARCHIVED) {
        pipeline.acceptFileRow(RowOutcome.ACCEPTED);
      } else {
        pipeline.acceptRecord(
            RowOutcome.ACCEPTED, partition, offsets[partition]++, 0, System.currentTimeMillis());
      }
    }
    assertThat(batch.rows()).isEqualTo(events.size() - 1);
    for (PathRecord exact : Fits.of(batch)) {
      PathRecord live = rig.newest(Topics.key("m", exact.getGroup().values(), exact.getTarget()));
      assertThat(live.getRows()).isEqualTo(exact.getRows());
      assertThat(live.getCoverage()).isEqualTo(exact.getCoverage());
      assertThat(live.getWeight()).isCloseTo(exact.getWeight(), withinPercentage(1e-9));
      boolean gaussian = exact.getFamily().equals("gaussian");
      if (gaussian) {
        Fits.assertSame(live, exact);
      } else {
        Fits.assertWithin(0.1, live, exact);
      }
      Point got = live.getPath().get(live.getSelected());
      Point want = exact.getPath().get(exact.getSelected());
      assertClose(got.getDeviance(), want.getDeviance(), gaussian ? 1e-7 : 0.1);
      assertClose(got.getCvError(), want.getCvError(), gaussian ? 1e-7 : 0.1);
    }
  }

  private static void assertGoesOnAsTheReleaseDid(List<Entry> today, List<Entry> then, String event)
      throws IOException {
    assertThat(outline(today)).containsExactlyInAnyOrderElementsOf(outline(then));
    Map<String, PathRecord> answers = answers(today);
    assertThat(answers(then))
        .isNotEmpty()
        .allSatisfy(
            (key, was) -> {
              PathRecord is = answers.get(key);
              assertThat(is.getVersion()).isEqualTo(was.getVersion()).isGreaterThan(1);
              assertThat(is.getArchivedRows()).isEqualTo(was.getArchivedRows()).isPositive();
              assertThat(is.getForwardRows()).isEqualTo(was.getForwardRows()).isPositive();
              assertClose(is.getForwardError(), was.getForwardError(), 1e-6);
            });
    Map<String, Object> fields = StateSample.JSON.readerForMapOf(Object.class).readValue(event);
    Map<String, Double> predictions = predictions(today, fields);
    // A fit that is not exact depends a little on where its rows were cut into deltas.
    double leeway = answers.values().stream().allMatch(PathRecord::getExact) ? 1e-6 : 1e-3;
    assertThat(predictions(then, fields))
        .isNotEmpty()
        .allSatisfy((key, was) -> assertThat(predictions.get(key)).isCloseTo(was, within(leeway)));
  }

  /** The keys of each topic, with the headers but for the wording of a cause. */
  private static Set<String> outline(List<Entry> output) {
    Set<String> outline = new TreeSet<>();
    for (Entry entry : output) {
      Map<String, String> headers = new TreeMap<>(entry.headers());
      headers.replace("cause", "");
      outline.add(entry.topic() + " " + entry.key() + " " + headers);
    }
    return outline;
  }

  private static Map<String, PathRecord> answers(List<Entry> output) {
    return in("replies", output).stream()
        .filter(reply -> reply.value().length > 0)
        .map(reply -> Records.readPath(reply.value()))
        .collect(Collectors.toMap(path -> path.getGroup() + path.getTarget(), path -> path));
  }

  private static Map<String, Double> predictions(List<Entry> output, Map<String, Object> event) {
    Map<String, Double> newest = new TreeMap<>();
    in("coefficients", output)
        .forEach(
            fit ->
                newest.put(
                    fit.key(),
                    FittedModel.of(Records.readCoefficients(fit.value())).predict(event)));
    return newest;
  }

  private static void assertClose(Double got, Double want, double percent) {
    if (want == null) {
      assertThat(got).isNull();
    } else {
      assertThat(got).isCloseTo(want, withinPercentage(percent));
    }
  }

  private static StoredValueCodec<?> layout(Entry entry) {
    boolean backlog = entry.topic().startsWith("backlog");
    if (!entry.topic().endsWith("changelog")) {
      return switch (entry.key()) {
        case "m" -> StoredValueCodec.REGISTRATION;
        case "#ledger" -> StoredValueCodec.LEDGER_ENTRY;
        case "/" -> StoredValueCodec.BARRIER;
        default -> StoredValueCodec.DELTA;
      };
    }
    return switch (entry.key().split("/", 2)[0]) {
      case "bookmark" -> StoredValueCodec.WATERMARK;
      case "row" -> StoredValueCodec.ROW;
      case "head" -> backlog ? StoredValueCodec.PENDING_ROWS_HEAD : StoredValueCodec.GROUP_HEAD;
      case "snapshot" -> backlog ? StoredValueCodec.PENDING_ROWS : StoredValueCodec.GROUP_AGGREGATE;
      case "journal" -> StoredValueCodec.DELTA;
      case "baseline" -> StoredValueCodec.BASELINE;
      case "request" -> StoredValueCodec.REQUEST;
      default -> throw new AssertionError("no layout is known for " + entry.key());
    };
  }

  private static void collect(Object value, Set<String> names) {
    if (value instanceof DeltaChunk delta) {
      collect(StoredValueCodec.GROUP_AGGREGATE.read(PackedArrays.bytes(delta.getData())), names);
    }
    if (value instanceof StoredRenewable renewable && !renewable.getPlain().isEmpty()) {
      names.add(QUADRATIC);
    }
    if (value instanceof IndexedRecord record) {
      names.add(record.getSchema().getName());
      record.getSchema().getFields().forEach(field -> collect(record.get(field.pos()), names));
    } else if (value instanceof List<?> items) {
      items.forEach(item -> collect(item, names));
    }
  }
}
