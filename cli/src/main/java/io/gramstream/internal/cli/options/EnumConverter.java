package io.gramstream.internal.cli.options;

import io.gramstream.internal.solver.text.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Converts a command line's spelling of an enum constant, such as {@code l1-norm}. */
public record EnumConverter<E extends Enum<E>>(Class<E> type) implements ITypeConverter<E> {
  @Override
  public E convert(String written) {
    E[] constants = type.getEnumConstants();
    List<String> names = names(constants);
    int index = names.indexOf(kebabCase(written).replace("ised", "ized"));
    if (index < 0) {
      throw new TypeConversionException(
          Spelling.quote(written) + " is not one of " + String.join(", ", names));
    }
    return constants[index];
  }

  /** The command line's spelling of each constant. */
  public static List<String> names(Enum<?>[] constants) {
    return Arrays.stream(constants).map(constant -> kebabCase(constant.name())).toList();
  }

  private static String kebabCase(String name) {
    return name.toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
