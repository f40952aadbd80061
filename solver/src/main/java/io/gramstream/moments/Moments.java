package io.gramstream.moments;

import io.gramstream.internal.solver.kernel.ConstantColumns;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The weighted means and centred co-moments of a stream of rows.
 *
 * <p>With weights w summing to W, the mean of column i is Σ w x<sub>i</sub> / W, and the co-moment
 * of columns i and j is Σ w (x<sub>i</sub> − mean<sub>i</sub>)(x<sub>j</sub> − mean<sub>j</sub>).
 * While W is 0, both are 0.
 *
 * <p>Rows are buffered, then folded in blocks: each block is centred on its own mean and merged by
 * the pairwise formula of Chan, Golub and LeVeque. So errors are small against a column's spread,
 * however far it lies from 0. A column that holds one value has co-moments of exactly 0, and two
 * equal columns, both dense or both sparse, have equal moments to the last bit.
 *
 * <p>Not thread-safe. After {@link #settle()}, and until the next change, any number of threads may
 * read. A call that throws {@link IllegalArgumentException} has changed nothing.
 */
public final class Moments {
  /** The widest triangle that one array can hold. */
  private static final int MAX_FOLDED_WIDTH = 65_535;

  private static final int MAX_WIDTH = 2_000_000;

  private int width;
  private long count;
  private boolean keepsRows;
  private final CentredMoments folded = new CentredMoments();
  private final RowBuffer buffer = new RowBuffer();
  private final SquaredWeights squaredWeights = new SquaredWeights();

  /** Creates the moments of no rows. The matrix is allocated when rows are first folded. */
  public Moments(int width) {
    grow(width);
  }

  /**
   * Restores moments from {@link #state()}, copying the arrays. A state lacks the squared weights
   * of its folded rows, which are therefore taken as equally heavy. Unless there is one, or their
   * mean weight is exactly 1, {@link #effectiveCount()} reports that as an assumption.
   *
   * @throws IllegalArgumentException if the parts of the state do not fit together
   */
  public static Moments of(MomentsState state) {
    Moments moments = restore(state);
    RowBuffer rows = moments.buffer;
    double foldedRows = (double) (state.count() - rows.size());
    boolean known = foldedRows == 1 || foldedRows == state.foldedWeight();
    moments.squaredWeights.add(state.foldedWeight(), new EffectiveCount(foldedRows, known ? 0 : 1));
    for (int row = 0; row < rows.size(); row++) {
      moments.squaredWeights.add(rows.weight(row), 1);
    }
    return moments;
  }

  /**
   * Restores moments from their {@link #state()} and {@link #effectiveCount()}.
   *
   * @throws IllegalArgumentException if these do not fit together
   */
  public static Moments of(MomentsState state, EffectiveCount effective) {
    Moments moments = restore(state);
    double rows = effective.rows();
    if (moments.weight() > 0 && (rows < 1 || rows > (double) state.count())) {
      throw new IllegalArgumentException(
          "the effective number of rows is " + rows + ", not from 1 to " + state.count());
    }
    moments.squaredWeights.add(moments.weight(), effective);
    return moments;
  }

  private static Moments restore(MomentsState state) {
    Moments moments = new Moments(state.width());
    MomentsStates.restore(state, moments.folded, moments.buffer);
    moments.count = state.count();
    return moments;
  }

  /**
   * Returns new moments with the rows of all the parts, which are only read. If no part has folded
   * its rows, they are {@linkplain #keepRows kept}.
   */
  public static Moments combined(List<Moments> parts) {
    Moments all = new Moments(parts.stream().mapToInt(Moments::width).max().orElse(0));
    if (parts.stream().allMatch(Moments::holdsRows)) {
      all.keepRows();
    }
    parts.forEach(all::combine);
    return all;
  }

  /** Returns the number of columns. */
  public int width() {
    return width;
  }

  /** Returns the number of rows that had a positive weight when they were accepted. */
  public long count() {
    return count;
  }

  /** Returns the sum of the weights. */
  public double weight() {
    return folded.weight() + buffer.weight();
  }

  /** Returns the effective number of rows, which unequal weights make less than the count. */
  public EffectiveCount effectiveCount() {
    return squaredWeights.effectiveCount(weight(), count);
  }

  /** Returns the weighted mean of a column. */
  public double mean(int i) {
    Objects.checkIndex(i, width);
    settle();
    return folded.isEmpty() ? 0 : folded.means()[i];
  }

  /** Returns the co-moment of two columns: their covariance times {@link #weight()}. */
  public double comoment(int i, int j) {
    Objects.checkIndex(i, width);
    Objects.checkIndex(j, width);
    settle();
    return folded.isEmpty() ? 0 : folded.lower()[Math.max(i, j)][Math.min(i, j)];
  }

  /** Writes the co-moments of column i with every column to the start of an array. */
  public void comoments(int i, double[] into) {
    Objects.checkIndex(i, width);
    Objects.checkFromIndexSize(0, width, into.length);
    settle();
    if (folded.isEmpty()) {
      Arrays.fill(into, 0, width, 0);
      return;
    }
    double[][] lower = folded.lower();
    System.arraycopy(lower[i], 0, into, 0, i + 1);
    for (int j = i + 1; j < width; j++) {
      into[j] = lower[j][i];
    }
  }

  /**
   * Tells whether a column varies by no more than the rounding of its own values: its standard
   * deviation is at most two units in the last place of its mean.
   */
  public boolean isConstant(int i) {
    double squares = comoment(i, i);
    return squares <= 0 || ConstantColumns.isConstant(squares / weight(), mean(i));
  }

  /**
   * Adds a row, which is copied. Columns past its end are 0. A row of weight 0 changes nothing.
   *
   * @throws IllegalArgumentException if the row is longer than the width, the weight is negative or
   *     not finite, or a value has no finite square
   */
  public void accept(double[] row, double weight) {
    accept(row, RowBuffer.NO_INTS, RowBuffer.NO_DOUBLES, 0, weight);
  }

  /**
   * Adds a row given as leading columns and sparse entries. Its cost follows the number of values
   * given, not the width.
   *
   * @param dense the values of the leading columns
   * @param columns the columns of the entries: distinct, past the leading ones, in any order
   * @param values the values of the entries
   * @param entries how many elements of {@code columns} and {@code values} are in use
   * @throws IllegalArgumentException as {@link #accept(double[], double)}, or for a wrong column
   */
  public void accept(double[] dense, int[] columns, double[] values, int entries, double weight) {
    MomentsChecks.nonNegative("weight", weight);
    MomentsChecks.row(width, dense, columns, values, entries);
    MomentsChecks.nonNegative("total weight", weight() + weight);
    if (weight > 0) {
      count++;
      squaredWeights.add(weight, 1);
      append(dense, columns, values, entries, weight);
    }
  }

  /**
   * Keeps the rows from now on, until {@link #settle()} or the reading of a mean or co-moment folds
   * them. A fit can then work on the rows, with no matrix.
   *
   * @return false, with nothing changed, if some rows are folded already
   */
  public boolean keepRows() {
    keepsRows |= holdsRows();
    return holdsRows();
  }

  /** Tells whether every row is still at hand, none having been folded. */
  public boolean holdsRows() {
    return folded.isEmpty();
  }

  /** Tells whether one array can hold the matrix, which it can up to 65,535 columns. */
  public boolean canFold() {
    return width <= MAX_FOLDED_WIDTH;
  }

  /** Visits the rows that are not folded, in the order in which they came. */
  public void forEachRow(RowVisitor visitor) {
    buffer.replay(IntStream.range(0, width).toArray(), 1, visitor);
  }

  /**
   * Widens to so many columns, in constant time. The new ones are 0 in all earlier rows. The limit
   * is 2,000,000 columns while no row is folded, and else 65,535.
   */
  public void grow(int width) {
    int maxWidth = holdsRows() ? MAX_WIDTH : MAX_FOLDED_WIDTH;
    if (width < this.width || width > maxWidth) {
      throw new IllegalArgumentException(
          "width must be from " + this.width + " to " + maxWidth + ", but is " + width);
    }
    this.width = width;
  }

  /** Adds the rows of other moments, column for column, growing to their width if need be. */
  public void combine(Moments other) {
    MomentsChecks.nonNegative("total weight", weight() + other.weight());
    grow(Math.max(width, other.width));
    combine(other, IntStream.range(0, other.width).toArray(), 1);
  }

  /**
   * Adds the rows of other moments, which are only read. Rows that they still buffer are appended
   * as rows, with no work on the matrix.
   *
   * @param columns for each of their columns, the distinct column here that it goes to, or -1 to
   *     drop it. Columns here that nothing goes to are 0 in their rows
   * @param factor multiplies their weights; their rows are counted even where that gives 0
   */
  public void combine(Moments other, int[] columns, double factor) {
    MomentsChecks.nonNegative("factor", factor);
    MomentsChecks.mapping(columns, other.width, width);
    MomentsChecks.nonNegative("total weight", weight() + factor * other.weight());
    if (!other.holdsRows() && !canFold()) {
      throw new IllegalArgumentException(tooWide());
    }
    Moments source = other == this ? copy() : other;
    count += source.count;
    squaredWeights.combine(source.squaredWeights, factor);
    folded.combine(source.folded, columns, factor, width);
    source.buffer.replay(columns, factor, this::append);
  }

  /** Multiplies every weight by a factor of 0 or more, as time decay does. The count stays. */
  public void scale(double factor) {
    MomentsChecks.nonNegative("factor", factor);
    MomentsChecks.nonNegative("total weight", factor * weight());
    folded.scale(factor);
    buffer.scale(factor);
    squaredWeights.scale(factor);
  }

  /** Returns equal moments that share nothing with these. */
  public Moments copy() {
    Moments copy = new Moments(width);
    copy.count = count;
    copy.keepsRows = keepsRows;
    copy.folded.copyFrom(folded);
    copy.buffer.copyFrom(buffer);
    copy.squaredWeights.combine(squaredWeights, 1);
    return copy;
  }

  /**
   * Folds the buffered rows and frees their buffer. Reading a mean or co-moment does so too.
   *
   * @throws IllegalStateException if there are rows and not {@link #canFold()}
   */
  public void settle() {
    if (buffer.isAllocated()) {
      if (!canFold()) {
        throw new IllegalStateException(tooWide());
      }
      BlockUpdate.apply(buffer, folded, width);
      buffer.release();
    }
    if (!folded.isEmpty()) {
      folded.grow(width);
    }
  }

  /** Returns an estimate of the heap that these moments hold now. */
  public long heapBytes() {
    return 80 + folded.heapBytes() + buffer.heapBytes();
  }

  /**
   * Returns a copy for storage, in the smaller form: the rows themselves if none has been folded
   * and they are kept or take less room than the matrix, else the matrix.
   */
  public MomentsState state() {
    // Otherwise a caller that stores the moments after each block would pay for a new buffer.
    boolean justFolded = buffer.size() == 0 && folded.lower().length == width;
    if (!staysAsRows() && !justFolded) {
      settle();
    }
    return MomentsStates.capture(width, count, folded, buffer);
  }

  /** Returns the bytes in the numbers of {@link #state()}, without building it. */
  public long stateBytes() {
    return MomentsStates.HEADER_BYTES
        + (staysAsRows() ? MomentsStates.bytes(buffer) : MomentsStates.bytes(width));
  }

  private boolean staysAsRows() {
    return holdsRows()
        && (keepsRows || !canFold() || MomentsStates.bytes(buffer) < MomentsStates.bytes(width));
  }

  private String tooWide() {
    return width + " columns are too many for a matrix; the limit is " + MAX_FOLDED_WIDTH;
  }

  private void append(double[] dense, int[] columns, double[] values, int entries, double weight) {
    buffer.add(dense, columns, values, entries, weight);
    int blockRows = BlockUpdate.rowsFor(width);
    // A fold passes over the whole matrix, so sparse rows wait until they are a fair share of it.
    if (buffer.size() >= blockRows
        && !staysAsRows()
        && MomentsStates.bytes(buffer) >= MomentsStates.bytes(width) / 4) {
      BlockUpdate.apply(buffer, folded, width);
      if (buffer.size() > blockRows) {
        buffer.release();
      } else {
        buffer.clear();
      }
    }
  }
}
