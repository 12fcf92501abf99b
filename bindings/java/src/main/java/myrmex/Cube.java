package myrmex;

import static myrmex.CFunction.myrmex_cubes_at;
import static myrmex.CFunction.myrmex_cubes_count;
import static myrmex.CFunction.myrmex_cubes_free;

import java.util.List;
import java.util.stream.LongStream;

/**
 * A part of a search: the models in which some literals hold. It is plain data, which any process can use.
 *
 * @param literals literals of the aspif that {@link Solver#export} writes: an atom's number, or its negative for "not"
 * @param share an estimate of its part of the work in the cube that was split
 * @see Solver#split(Cube, int)
 */
public record Cube(List<Integer> literals, double share) {
    /** The whole search. */
    public static final Cube WHOLE = new Cube(List.of(), 1);

    private static final Out<Cube> ONE = new Out<>(
            3,
            3 * Long.BYTES,
            at -> new Cube(Memory.getList(at, Integer.BYTES, Memory::getInt), Memory.getDouble(at + 2 * Long.BYTES)));

    /** Copies the literals. */
    public Cube {
        literals = List.copyOf(literals);
    }

    /** Copies native cubes, and frees them. */
    static List<Cube> readAll(long cubes) {
        try {
            return LongStream.range(0, myrmex_cubes_count.get(Out.LONG, cubes))
                    .mapToObj(index -> myrmex_cubes_at.get(ONE, cubes, index))
                    .toList();
        } finally {
            myrmex_cubes_free.call(cubes);
        }
    }

    int[] numbers() {
        return literals.stream().mapToInt(Integer::intValue).toArray();
    }
}
