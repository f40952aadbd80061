package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Definitions;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.engine.catalog.RevisionEditor;
import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredJoin;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.schemas.TaskProgress;
import io.gramstream.internal.streams.stage.ProgressRecords;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Record;

/** An application's revisions, kept on the heap in place of its models topic. */
final class Changes {
  /** The model of every generation that there has been, by its id. */
  final Map<String, ModelConfig> models = new HashMap<>();

  private final Map<String, LoadedFile> files = new HashMap<>();
  private final Map<Integer, TaskProgress> answers = new HashMap<>();
  private final int tasks;
  private final int mergeTasks;
  private Catalog catalog;

  Changes(String yaml, int tasks, int mergeTasks) {
    this.tasks = tasks;
    this.mergeTasks = mergeTasks;
    ModelFile file = ModelFile.parse(yaml, "test");
    StoredDefinitions packed = store(file);
    RevisionEditor editor = new RevisionEditor(Catalog.of(files.get(packed.getHash())).revision());
    file.models().forEach(model -> editor.define(model.name(), packed));
    load(editor.build(0));
  }

  static Record<byte[], byte[]> poll(long revision) {
    return new Record<>(
        ProgressRecords.KEY.getBytes(UTF_8), Long.toString(revision).getBytes(UTF_8), 0);
  }

  Catalog catalog() {
    return catalog;
  }

  boolean isSettled() {
    return catalog.revision().getSettled();
  }

  /**
   * Begins the change that {@code apply --prune} makes. Each rebuilt model with labels joins
   * afresh.
   */
  void apply(String yaml) {
    ModelFile file = ModelFile.parse(yaml, "test");
    StoredDefinitions packed = store(file);
    RevisionEditor editor = new RevisionEditor(catalog.revision());
    Map<String, StoredGeneration> others = Generations.newest(catalog.revision());
    for (ModelConfig model : file.models()) {
      StoredGeneration was = others.remove(model.name());
      Registration now = Revisions.registration(model, "");
      if (was != null && was.getRegistration().getFingerprint() == now.getFingerprint()) {
        editor.define(model.name(), packed);
      } else {
        boolean joins = model.accumulation().label() != null;
        editor.add(
            model.name(),
            now,
            joins ? new StoredJoin(editor.number(), editor.number(), true) : null,
            packed);
      }
    }
    others.keySet().forEach(editor::prune);
    editor.markApplied(packed.getHash());
    load(editor.build(tasks));
  }

  /**
   * Takes a record of the replies topic, and goes on to the next revision if every task is done.
   */
  void onReply(Headers headers) {
    TaskProgress answer = ProgressRecords.attached(headers);
    if (answer != null) {
      answers.put(answer.getSender(), answer);
    }
    long done =
        answers.values().stream()
            .filter(each -> each.getRevision() == catalog.number() && !each.getBusy())
            .count();
    if (done == mergeTasks && !isSettled()) {
      advance();
    }
  }

  void advance() {
    load(Revisions.next(catalog.revision(), tasks));
  }

  /** The tasks get the models as they are stored. */
  private StoredDefinitions store(ModelFile file) {
    StoredDefinitions packed = Definitions.pack(file);
    files.put(
        packed.getHash(),
        new LoadedFile(
            packed.getHash(), Definitions.parse(file.application(), packed), Rig.NO_SCHEMAS));
    return packed;
  }

  private void load(StoredRevision revision) {
    catalog =
        Catalog.of(
            ModelFile.DEFAULT_APPLICATION, revision, stored -> files.get(stored.getDefinitions()));
    catalog.running().forEach(each -> models.put(each.model().id(), each.model()));
  }
}
