package io.gramstream.internal.schemas;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Avro's data model for our generated classes, with maps that keep their insertion order. */
public final class AvroModel extends SpecificData {
  public static final AvroModel INSTANCE = new AvroModel();

  private final Map<String, Class<?>> classes = new ConcurrentHashMap<>();

  private AvroModel() {
    super(AvroModel.class.getClassLoader());
    // The fast reader makes its own maps.
    setFastReaderEnabled(false);
  }

  /**
   * Avro loads only the classes that a JVM-wide setting trusts. The schemas given to this model are
   * our own, never a record's, so they need no such setting in the program that embeds us.
   */
  @Override
  public Class<?> getClass(Schema schema) {
    if (schema.getType() != Schema.Type.RECORD) {
      return super.getClass(schema);
    }
    return classes.computeIfAbsent(schema.getFullName(), AvroModel::generatedClass);
  }

  /**
   * A shallow copy. A generated builder would copy nested records with Avro's own model, which
   * refuses their classes.
   */
  @SuppressWarnings("unchecked") // The schema's class is the record's.
  public static <T extends SpecificRecord> T copy(T record) {
    T copy = (T) INSTANCE.newRecord(null, record.getSchema());
    record.getSchema().getFields().forEach(field -> copy.put(field.pos(), record.get(field.pos())));
    return copy;
  }

  private static Class<?> generatedClass(String name) {
    try {
      return Class.forName(name);
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException("no class was generated for " + name, e);
    }
  }

  @Override
  public Object newMap(@Nullable Object old, int size) {
    return new LinkedHashMap<>();
  }
}
