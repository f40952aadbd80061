package io.gramstream.internal.engine.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.SchemaFiles;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DefinitionsTest {
  private static final String SCHEMA =
      "{\"type\":\"record\",\"name\":\"E\",\"fields\":[{\"name\":\"x\",\"type\":\"%s\"}]}";

  @TempDir private Path folder;

  private static List<Object> meaning(ModelFile file) {
    return file.models().stream()
        .<Object>map(
            m ->
                List.of(
                    m.name(),
                    m.accumulation().canonicalKeys(),
                    m.limits(),
                    m.trigger(),
                    m.fit().toMap(),
                    String.valueOf(m.guard())))
        .toList();
  }

  private ModelFile write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
    return name.endsWith("yaml") ? ModelFile.read(folder.resolve(name)) : null;
  }

  @ParameterizedTest
  @ValueSource(strings = {"../compatibility/0.1.0/models.yaml", "../examples/chicago/models.yaml"})
  void everyKeyReadsBackTheSame(Path file) {
    ModelFile read = ModelFile.read(file);
    ModelFile withoutFiles =
        new ModelFile(
            read.application(),
            read.output(),
            read.registry(),
            read.models().stream().filter(model -> model.input().schemas().isEmpty()).toList(),
            read.entries().stream().filter(keys -> !keys.containsKey("schemas")).toList(),
            read.folder());
    assertThat(meaning(Definitions.parse(read.application(), Definitions.pack(withoutFiles))))
        .isNotEmpty()
        .isEqualTo(meaning(withoutFiles));
  }

  @Test
  void awkwardValuesReadBackTheSame() {
    String longName = "x".repeat(2000);
    ModelFile file =
        ModelFile.parse(
            """
            models:
              - &base {name: "007 é😀 \\"q\\" \\\\ #: %%s", formula: y ~ x + %s, where: 'kind == "true"',
                 fit: {upper: {x: .inf}, lower: {? %1$s : -.inf}, lambda: [1e-7, 12345678901.5]}}
              - {<<: *base, name: 12, family: binomial, positive: "true", weight: null}
            """
                .formatted(longName),
            "test");
    assertThat(meaning(Definitions.parse("gramstream", Definitions.pack(file))))
        .isEqualTo(meaning(file));
  }

  @Test
  void carriesSchemasAndNeitherTheRegistryNorThePlace() throws IOException {
    String yaml =
        """
        schema_registry: {url: "http://registry.test", headers: {X-Key: hunter2}} # hunter3
        models: [{name: m, topic: t, formula: y ~ x, format: avro, schemas: [../shared]}, {name: other, topic: u, formula: y ~ x}]
        """;
    write("a/shared/e.avsc", SCHEMA.formatted("int"));
    write("a/shared/password.txt", "hunter4");
    write("b/shared/e.avsc", SCHEMA.formatted("int"));
    StoredDefinitions packed = Definitions.pack(write("a/app/models.yaml", yaml));
    assertThat(packed.getFiles()).containsOnlyKeys("shared/e.avsc");
    assertThat(packed.toString()).doesNotContain("hunter", "registry.test", folder.toString());
    assertThat(Definitions.pack(write("b/app/models.yaml", "# Moved\n" + yaml)).getHash())
        .isEqualTo(packed.getHash());

    Path unpacked =
        Definitions.unpack(
            "app",
            packed,
            true,
            file -> {
              assertThat(SchemaFiles.byFingerprint(file.model("m").input().schemas())).hasSize(1);
              return file.folder();
            });
    assertThat(unpacked).doesNotExist();

    write("b/shared/e.avsc", SCHEMA.formatted("long"));
    StoredDefinitions changed =
        Definitions.pack(ModelFile.read(folder.resolve("b/app/models.yaml")));
    assertThat(Definitions.changedKeys("app", "m", packed, changed)).containsExactly("schemas");
    assertThat(Definitions.changedKeys("app", "other", packed, changed)).isEmpty();
  }

  @Test
  void aStoredFileStaysInItsFolder() {
    StoredDefinitions packed =
        new StoredDefinitions("", "[]", Map.of("../escaped.avsc", ByteBuffer.allocate(1)));
    assertThatThrownBy(() -> Definitions.unpack("app", packed, true, file -> file))
        .hasMessageContaining("lies outside its folder");
  }

  @Test
  void aRegistrationGivesItsTargetsAndGroups() {
    ModelConfig model =
        ModelConfig.of(
            Map.of(
                "name", "m", "formula", "`a~b` + log(c / d) ~ x", "group_by", List.of("g", "h")));
    StoredGeneration stored =
        Revisions.unapplied(null, Map.of("m", Revisions.registration(model, "")))
            .getGenerations()
            .get(0);
    assertThat(Generations.targets(stored))
        .hasSize(2)
        .isEqualTo(model.accumulation().rowSpec().formula().targetNames());
    assertThat(Generations.groupFields(stored)).containsExactly("g", "h");
  }
}
