package io.gramstream.internal.history.backfill;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.internal.schemas.RowsDigest;
import io.gramstream.streams.errors.ServiceException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates the rows of one file that a model lacks, which makes a backfill idempotent. A file is
 * identified by a digest of its rows, so it may be renamed or saved in another format. If rows were
 * appended to it, only those are taken.
 */
public final class BackfillFile implements RowSink {
  /** What becomes of a row that is no older than the oldest event that its group has counted. */
  public enum Overlap {
    DROP,
    KEEP
  }

  /** Two files that share so many first rows are taken to be versions of one. */
  private static final int PREFIX_ROWS = 30;

  private final ModelConfig model;
  private final List<LedgerEntry> backfilled;
  private final ToLongFunction<List<String>> oldestEvent;
  private final boolean keepsOverlap;
  private final RowDigest digest = new RowDigest();
  private final Set<Long> checkpoints = new HashSet<>();
  private final Set<RowsDigest> prefixDigests = new HashSet<>();
  private @Nullable RowsDigest prefix;
  private BatchAggregator batch;
  private long rowsAlreadyAdded;
  private long overlapping;
  private long overlapFrom = Long.MAX_VALUE;

  BackfillFile(
      ModelConfig model,
      List<LedgerEntry> ledger,
      ToLongFunction<List<String>> oldestEvent,
      @Nullable Overlap overlap) {
    this.model = model;
    this.oldestEvent = oldestEvent;
    backfilled = ledger.stream().filter(entry -> entry.getWhole() != null).toList();
    keepsOverlap = overlap == Overlap.KEEP;
    batch = new BatchAggregator(model, AggregationSpec.RowRetention.NEVER);
    checkpoints.add((long) PREFIX_ROWS);
    for (LedgerEntry entry : backfilled) {
      checkpoints.add(entry.getWhole().getRows());
      checkpoints.add(entry.getOpening().getRows());
    }
  }

  @Override
  public RowOutcome accept(Row row, int partition, long offset) {
    digest.add(row);
    long oldest = oldestEvent.applyAsLong(row.group());
    boolean overlaps = row.time() >= oldest;
    if (overlaps) {
      overlapping++;
      overlapFrom = Math.min(overlapFrom, oldest);
    }
    RowOutcome outcome =
        overlaps && !keepsOverlap ? RowOutcome.ACCEPTED : batch.accept(row, partition, offset);
    if (checkpoints.contains(digest.rows())) {
      checkpoint(digest.value());
    }
    return outcome;
  }

  /** The number of usable rows in the file. */
  public long rows() {
    return digest.rows();
  }

  /** How many of them, from the first on, an earlier backfill has added. */
  public long rowsAlreadyAdded() {
    return rowsAlreadyAdded;
  }

  /** How many of the new rows the model may already have from its topic. */
  public long overlapping() {
    return overlapping;
  }

  /** The event time at which the overlap starts. */
  public Instant overlapFrom() {
    return Instant.ofEpochMilli(overlapFrom);
  }

  List<GroupAggregate> aggregates() {
    return batch.aggregates();
  }

  /**
   * The file's entry in the ledger.
   *
   * @throws ServiceException if the file is a changed or shortened version of one that was added
   */
  LedgerEntry entry(String name) {
    for (LedgerEntry entry : backfilled) {
      if (prefixDigests.contains(entry.getOpening()) && !prefixDigests.contains(entry.getWhole())) {
        throw new ServiceException(
            "%s begins with the rows of %s, which the model has, but then differs or ends sooner; merged rows cannot be taken back, so put only the new ones in a file"
                .formatted(name, entry.getSource()));
      }
    }
    RowsDigest whole = digest.value();
    return new LedgerEntry(model.id(), name, whole, prefix == null ? whole : prefix);
  }

  private void checkpoint(RowsDigest soFar) {
    prefixDigests.add(soFar);
    if (backfilled.stream().anyMatch(entry -> soFar.equals(entry.getWhole()))) {
      prefix = soFar;
      rowsAlreadyAdded = soFar.getRows();
      batch = new BatchAggregator(model, AggregationSpec.RowRetention.NEVER);
      overlapping = 0;
      overlapFrom = Long.MAX_VALUE;
    } else if (prefix == null && soFar.getRows() == PREFIX_ROWS) {
      prefix = soFar;
    }
  }
}
