package io.gramstream.internal.cli.output;

import io.gramstream.internal.client.ClassAssembler;
import io.gramstream.internal.client.ClassTag;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Takes path records, and passes on each fit once it has all its classes. */
public final class WholeFits implements Consumer<PathRecord> {
  private final Consumer<WholeFit> fits;
  private final ClassAssembler<PathRecord> classes;

  public WholeFits(Consumer<WholeFit> fits) {
    this.fits = fits;
    classes = new ClassAssembler<>((key, records) -> fits.accept(WholeFit.of(records)));
  }

  /**
   * Takes the next record.
   *
   * @throws IllegalArgumentException if it is multinomial, and its formula does not state its class
   */
  @Override
  public void accept(PathRecord record) {
    ClassTag tag = ClassTag.of(record);
    if (tag == null) {
      fits.accept(WholeFit.of(List.of(record)));
      return;
    }
    List<String> series = new ArrayList<>(new TreeMap<>(record.getGroup()).values());
    series.add(Objects.toString(record.getHalfLife(), ""));
    classes.put(Topics.key(record.getModel(), series, record.getTarget()), 0, 0, tag, record);
  }

  /** The records whose fit still lacks a class. */
  public List<PathRecord> waiting() {
    return classes.waiting();
  }

  /** See {@link ClassAssembler#hasSettled}. */
  public boolean hasSettled() {
    return classes.hasSettled();
  }
}
