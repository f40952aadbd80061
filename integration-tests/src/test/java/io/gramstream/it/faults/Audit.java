package io.gramstream.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.it.faults.Load.Written;
import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Paths;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Holds all that a reader of committed records can see against the events that were written. */
final class Audit {
  /** A model, and one of its groups. */
  private record Subject(String model, Map<String, String> group) {
    static Subject of(PathRecord fit) {
      return new Subject(fit.getModel(), fit.getGroup());
    }

    boolean isTable() {
      return model.startsWith("table");
    }

    boolean takes(Sale sale) {
      return !sale.bad() && group.getOrDefault("shop", sale.shop()).equals(sale.shop());
    }
  }

  /** What was checked, and how far the binomial fit is from the exact one, in standard errors. */
  record Totals(int events, int rejections, int fits, double gap) {
    Totals plus(Totals other) {
      return new Totals(
          events + other.events,
          rejections + other.rejections,
          fits + other.fits,
          Math.max(gap, other.gap));
    }

    @Override
    public String toString() {
      return "%,d events, %,d rejections, %,d fits, the binomial fit within %.3f standard errors"
          .formatted(events, rejections, fits, gap);
    }
  }

  /** How far a live binomial coefficient may be from the exact one, in standard errors. */
  private static final double MAX_GAP = 0.5;

  /** The words in which the service tells of rows that it lacks, or of a group that it stopped. */
  private static final Pattern DATA_LOSS =
      Pattern.compile(
          "\\b(lost|missing|lacks?|left out|without them|truncated|stops|stopped)\\b",
          Pattern.CASE_INSENSITIVE);

  private final Site site;
  private final List<Written> events;
  private final TableHistory table;

  Audit(Site site, List<Written> events) {
    this.site = site;
    this.events = events;
    table = new TableHistory(events);
  }

  /** Checks the service against a batch fit of its models, and its counts against the events. */
  Totals check() {
    Totals totals = checkFits();
    long bad = events.stream().filter(event -> event.sale().bad()).count();
    Set<List<Long>> expected = Set.of(List.of(events.size() - bad, bad));
    site.awaitThat(
        "each model's counts to be " + expected, () -> Set.copyOf(counts()).equals(expected));
    return totals;
  }

  /** For each model, the events accepted and those rejected. */
  private Collection<List<Long>> counts() {
    Map<String, CountsReport> newest = new HashMap<>();
    read("event-counts")
        .forEach(
            r ->
                newest.put(
                    new String(r.key(), UTF_8), StoredValueCodec.COUNTS_REPORT.read(r.value())));
    Map<String, List<Long>> sums = new HashMap<>();
    for (CountsReport report : newest.values()) {
      sums.merge(
          report.getModel(),
          List.of(report.getCounts().getAccepted(), report.getCounts().getRejected().getTotal()),
          (a, b) -> List.of(a.get(0) + b.get(0), a.get(1) + b.get(1)));
    }
    return sums.values();
  }

  /** The same without the counts, which lack the events that release 0.1.0 has read. */
  Totals checkFits() {
    List<PathRecord> batch = batchFits();
    List<String> models = batch.stream().map(PathRecord::getModel).distinct().toList();
    long grouped = models.stream().filter(model -> model.endsWith("grouped")).count();
    assertThat(batch).hasSize((int) (models.size() + grouped * (Load.SHOPS - 1)));
    site.awaitThat("fits of the last events", () -> hasCaughtUp(batch));

    Map<Subject, List<PathRecord>> published = published();
    assertThat(published).hasSameSizeAs(batch);
    List<CoefficientsRecord> coefficients =
        read("coefficients").stream().map(r -> Records.readCoefficients(r.value())).toList();
    double gap = 0;
    for (PathRecord expected : batch) {
      Subject subject = Subject.of(expected);
      List<PathRecord> fits = published.get(subject);
      checkRowCounts(subject, fits);
      gap = Math.max(gap, checkLastFit(fits.get(fits.size() - 1), expected));
      assertThat(fits.stream().flatMap(fit -> fit.getWarnings().stream()).distinct())
          .as("warnings in the paths of %s", subject)
          .noneMatch(DATA_LOSS.asPredicate());

      List<Long> versions = LongStream.rangeClosed(1, fits.size()).boxed().toList();
      assertThat(fits.stream().map(PathRecord::getVersion).toList())
          .as("versions of the paths of %s", subject)
          .isEqualTo(versions);
      assertThat(
              coefficients.stream()
                  .filter(fit -> subject.equals(new Subject(fit.getModel(), fit.getGroup())))
                  .map(CoefficientsRecord::getVersion)
                  .toList())
          .as("versions of the coefficients of %s", subject)
          .isEqualTo(versions);
    }
    int rejected = checkRejected(models);
    assertThat(coefficients.stream().flatMap(fit -> fit.getWarnings().stream()).distinct())
        .as("warnings in the coefficients")
        .noneMatch(DATA_LOSS.asPredicate());
    site.instances().forEach(this::checkLog);
    return new Totals(events.size(), rejected, coefficients.size(), gap);
  }

  /** Gives the gap in standard errors, which is 0 for a fit that must be exact. */
  private static double checkLastFit(PathRecord live, PathRecord batch) {
    assertThat(warningsOfRows(live)).as("last warnings").isEqualTo(warningsOfRows(batch));
    if (batch.getFamily().equals("gaussian")) {
      Paths.assertSame(live, batch);
      return 0;
    }
    assertThat(live.getRows()).isEqualTo(batch.getRows());
    assertThat(live.getWeight()).isEqualTo(batch.getWeight());
    assertThat(live.getFeatures()).isEqualTo(batch.getFeatures());
    double gap = Paths.largestGap(live.getPath().get(0), batch.getPath().get(0));
    assertThat(gap).as("standard errors from the exact fit").isLessThan(MAX_GAP);
    return gap;
  }

  /** A live fit's count of rejections is as of its start, and more can follow its last row. */
  private static List<String> warningsOfRows(PathRecord fit) {
    return fit.getWarnings().stream()
        .filter(warning -> !warning.matches("[\\d,]+ rows? rejected, .*"))
        .toList();
  }

  private void checkLog(Instance instance) {
    List<String> log = instance.log().lines().toList();
    assertThat(log.stream().filter(Audit::isAlarm)).as("alarms of %s", instance).isEmpty();
    Pattern broker = Pattern.compile(Pattern.quote(site.kafka.address()) + "\\b");
    assertThat(log.stream().filter(broker.asPredicate()))
        .as("signs that %s went round its proxy", instance)
        .isEmpty();
  }

  /** A warning that starts with "Kafka" quotes a client's exception, which may have any words. */
  private static boolean isAlarm(String line) {
    return line.contains(" SEVERE io.gramstream")
        || (line.matches("\\S+ WARNING io\\.gramstream\\S*: (?!Kafka ).*")
            && DATA_LOSS.matcher(line).find());
  }

  /** A table's fit is that of its final rows, by a model that has no primary key. */
  private List<PathRecord> batchFits() {
    String models =
        contentOf(site.sandbox.path("models.yaml").toFile(), UTF_8).replace(ClickLoad.MODEL, "");
    List<Child> runs =
        new ArrayList<>(List.of(startFit(site, "sales", events, models.replace(Site.TABLES, ""))));
    if (models.contains(Site.TABLES)) {
      runs.add(
          startFit(site, "table", table.finalRows(), "models:\n" + Site.tables("format: json")));
    }
    return runs.stream()
        .flatMap(run -> run.awaitExit(0).out().stream())
        .map(line -> Records.readPath(line.getBytes(UTF_8)))
        .toList();
  }

  static Child startFit(Site site, String name, List<Written> rows, String models) {
    String csv =
        rows.stream()
            .map(event -> event.sale().csv())
            .collect(joining("\n", Sale.CSV_HEADER + "\n", "\n"));
    return site.sandbox.start(
        "fit",
        site.sandbox.write(name + ".csv", csv),
        "--models",
        site.sandbox.write(name + ".yaml", models),
        "--json");
  }

  private boolean hasCaughtUp(List<PathRecord> batch) {
    Map<Subject, List<PathRecord>> published = published();
    for (PathRecord expected : batch) {
      Subject subject = Subject.of(expected);
      List<PathRecord> fits = published.get(subject);
      List<Written> own = eventsOf(subject);
      if (fits == null || covered(own, fits.get(fits.size() - 1)).size() < own.size()) {
        return false;
      }
    }
    return true;
  }

  /** Every fit, not the last alone: a window forgets a miscount, and two can cancel. */
  private void checkRowCounts(Subject subject, List<PathRecord> fits) {
    List<Written> own = eventsOf(subject);
    for (PathRecord fit : fits) {
      List<Written> covered = covered(own, fit);
      List<Written> rows = covered;
      if (subject.isTable()) {
        // A table's window is where the newest row that it ever had put it.
        covered = covered.stream().filter(event -> event.sale().isRow()).toList();
        rows =
            table.rowsAt(lastOffsets(fit)).stream()
                .filter(event -> subject.takes(event.sale()))
                .toList();
      }
      assertThat(fit.getRows())
          .as("rows of version %d of %s, to %s", fit.getVersion(), subject, fit.getCoverage())
          .isEqualTo(subject.group().isEmpty() ? rows.size() : inWindow(rows, covered));
    }
  }

  private static List<Written> covered(List<Written> events, PathRecord fit) {
    long[] last = lastOffsets(fit);
    return events.stream().filter(event -> event.offset() <= last[event.partition()]).toList();
  }

  static long[] lastOffsets(PathRecord fit) {
    long[] last = new long[Load.PARTITIONS];
    Arrays.fill(last, -1);
    fit.getCoverage().forEach(range -> last[range.getPartition()] = range.getLast());
    return last;
  }

  /** How many of the rows are in the window that ends with the newest of those seen. */
  private static long inWindow(List<Written> rows, List<Written> seen) {
    long gone = buckets(seen).max().orElseThrow() - Site.WINDOW.dividedBy(Site.STEP);
    return buckets(rows).filter(bucket -> bucket > gone).count();
  }

  private static LongStream buckets(List<Written> events) {
    return events.stream().mapToLong(event -> event.sale().time() / Site.STEP.toMillis());
  }

  private int checkRejected(List<String> models) {
    List<String> expected = new ArrayList<>();
    for (Written event : events) {
      if (event.sale().bad()) {
        String place = event.partition() + " " + event.offset() + " " + event.sale().json();
        models.forEach(model -> expected.add(model + " " + place));
      }
    }
    site.awaitThat("the last rejections", () -> read("rejected").size() >= expected.size());
    assertThat(read("rejected").stream().map(Audit::describe).sorted().toList())
        .isNotEmpty()
        .isEqualTo(expected.stream().sorted().toList());
    return expected.size();
  }

  private static String describe(ConsumerRecord<byte[], byte[]> rejection) {
    StringBuilder text = new StringBuilder();
    for (String header : List.of("model", "partition", "offset")) {
      text.append(new String(rejection.headers().lastHeader(header).value(), UTF_8)).append(' ');
    }
    return text + new String(rejection.value(), UTF_8);
  }

  private List<Written> eventsOf(Subject subject) {
    return events.stream().filter(event -> subject.takes(event.sale())).toList();
  }

  private Map<Subject, List<PathRecord>> published() {
    return read("paths").stream()
        .map(entry -> Records.readPath(entry.value()))
        .collect(groupingBy(Subject::of));
  }

  /** The model with labels has an audit of its own. */
  private List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    return site.kafka.read(Site.APPLICATION + "." + topic).stream()
        .filter(record -> !ClickLoad.owns(record))
        .toList();
  }
}
