package io.gramstream.cli;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.gramstream.Regression;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The shape of the product's classes. This module is the one that sees them all. */
class LayoutTest {
  private static final String INTERNAL = "io.gramstream.internal.";
  private static final JavaClasses PRODUCT = product();

  /** The parts of the product. Each may depend only on those before it. */
  private static final List<String> PARTS =
      List.of(
          "solver",
          "features",
          "aggregate",
          "schemas",
          "client",
          "engine",
          "streams",
          "history",
          "cli");

  /** The public packages, and the part that each belongs to. */
  private static final Map<String, String> API =
      Map.of(
          "io.gramstream", "solver",
          "io.gramstream.family", "solver",
          "io.gramstream.moments", "solver",
          "io.gramstream.path", "solver",
          "io.gramstream.schemas", "schemas",
          "io.gramstream.records", "schemas",
          "io.gramstream.client", "client",
          "io.gramstream.streams.errors", "engine",
          "io.gramstream.streams", "streams",
          "io.gramstream.cli", "cli");

  @Test
  void everyPackageNamesItsPart() {
    assertThat(PRODUCT.stream().map(LayoutTest::part).distinct())
        .containsExactlyInAnyOrderElementsOf(PARTS);
  }

  @Test
  void aPartDependsOnlyOnEarlierParts() {
    Stream<String> backwards =
        PRODUCT.stream()
            .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
            .filter(use -> PRODUCT.contain(use.getTargetClass().getName()))
            .filter(
                use ->
                    PARTS.indexOf(part(use.getOriginClass()))
                        < PARTS.indexOf(part(use.getTargetClass())))
            .map(Dependency::getDescription);
    assertThat(backwards).isEmpty();
  }

  @Test
  void theEngineKnowsNothingOfKafkaStreams() {
    noClasses()
        .that()
        .resideInAPackage(INTERNAL + "engine..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka.streams..")
        .check(PRODUCT);
  }

  @Test
  void noTwoClassesShareASimpleName() {
    assertThat(
            PRODUCT.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void nothingIsMadeAccessibleByReflection() {
    noClasses()
        .should()
        .callMethodWhere(target(nameMatching("(try)?[sS]etAccessible|privateLookupIn")))
        .check(PRODUCT);
  }

  @Test
  void packagesHaveNoCycle() {
    slices()
        .assignedFrom(new By("package", JavaClass::getPackageName))
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @Test
  void modulesHaveNoCycle() {
    slices()
        .assignedFrom(new By("module", LayoutTest::module))
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @Test
  void eachPackageIsInOneOfTheFiveModules() {
    Map<String, Set<String>> homes =
        PRODUCT.stream()
            .collect(
                Collectors.groupingBy(
                    JavaClass::getPackageName,
                    Collectors.mapping(LayoutTest::module, Collectors.toSet())));
    assertThat(homes).allSatisfy((name, modules) -> assertThat(modules).as(name).hasSize(1));
    assertThat(Set.copyOf(homes.values())).hasSize(5);
  }

  @Test
  void theSolverNeedsOnlyTheJdk() {
    String solver = module(PRODUCT.get(Regression.class));
    classes()
        .that(
            DescribedPredicate.<JavaClass>describe(
                "are the solver's", type -> module(type).equals(solver)))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "io.gramstream..", "java..", "jdk..", "com.sun.management", "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheKnownPackagesAreApi() {
    assertThat(api().map(Class::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(API.keySet());
  }

  @Test
  void noPublicSignatureNamesAnInternalType() {
    List<String> signatures = api().flatMap(LayoutTest::signatures).toList();
    assertThat(signatures).anyMatch(signature -> signature.contains("Regression.fit("));
    assertThat(signatures.stream().filter(signature -> signature.contains(INTERNAL))).isEmpty();
  }

  private static String part(JavaClass type) {
    String name = type.getPackageName();
    return name.startsWith(INTERNAL)
        ? name.substring(INTERNAL.length()).replaceFirst("\\..*", "")
        : API.getOrDefault(name, name);
  }

  private static Stream<Class<?>> api() {
    return PRODUCT.stream()
        .filter(type -> !type.getName().startsWith(INTERNAL) && isVisible(type))
        .map(JavaClass::reflect);
  }

  private static boolean isVisible(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && type.getEnclosingClass().map(LayoutTest::isVisible).orElse(true);
  }

  private static Stream<String> signatures(Class<?> type) {
    Stream<String> header =
        Stream.concat(
                Stream.ofNullable(type.getGenericSuperclass()),
                Arrays.stream(type.getGenericInterfaces()))
            .map(parent -> type.toGenericString() + " extends " + parent.getTypeName());
    Stream<String> members =
        Stream.<Member[]>of(
                type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
            .flatMap(Arrays::stream)
            .filter(member -> (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0)
            .map(
                member ->
                    member instanceof Executable code
                        ? code.toGenericString()
                        : ((Field) member).toGenericString());
    return Stream.concat(header, members);
  }

  /** The jar or folder that a class is read from. */
  private static String module(JavaClass type) {
    String place = type.getSource().orElseThrow().getUri().toString();
    return place.substring(0, place.lastIndexOf("io/gramstream/"));
  }

  private static JavaClasses product() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    return new ClassFileImporter()
        .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
        .importPackages("io.gramstream");
  }

  private record By(String kind, Function<JavaClass, String> name) implements SliceAssignment {
    @Override
    public SliceIdentifier getIdentifierOf(JavaClass type) {
      return PRODUCT.contain(type.getName())
          ? SliceIdentifier.of(name.apply(type))
          : SliceIdentifier.ignore();
    }

    @Override
    public String getDescription() {
      return "each " + kind;
    }
  }
}
