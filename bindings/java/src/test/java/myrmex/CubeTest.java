package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.solver;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** One search in several solvers: aspif, cubes and bounds. */
class CubeTest {
    @Test
    void cubesDivideTheModelsOfAnExportedSearch() throws IOException {
        var aspif = new ByteArrayOutputStream();
        try (Solver here = solver("{ p(1..6) }. :- p(1), p(2). #show.");
                Program ground = new Program()) {
            here.export(aspif);
            try (Solver there = new Solver(ground.addBytes("ground", aspif.toByteArray()))) {
                List<Cube> cubes = here.split(3);
                assertEquals(3, cubes.size());
                assertEquals(1, cubes.stream().mapToDouble(Cube::share).sum(), 1e-9);
                var parts = cubes.stream().flatMap(cube -> there.split(cube, 2).stream());
                assertEquals(48, parts.mapToLong(it -> there.setCube(it).count()).sum());
                assertEquals(48, there.setCube(Cube.WHOLE).count());
                assertRefused(Status.ARGUMENT, () -> there.setCube(new Cube(List.of(1000), 1)));
                assertThrows(IllegalArgumentException.class, () -> there.split(-1));
            }
            OutputStream closed = OutputStream.nullOutputStream();
            closed.close();
            assertThrows(IOException.class, () -> here.export(closed));
        }
    }

    @Test
    void aBoundLeavesOnlyCheaperModels() {
        try (Solver solver = solver("2 { p(1..5) }. #minimize { X : p(X) }.")) {
            Model best = solver.tighten(List.of(4L)).next().orElseThrow();
            assertEquals(List.of(3L), best.costs());
            assertTrue(solver.restart().tighten(best.costs()).next().isEmpty());
            assertRefused(Status.ARGUMENT, () -> solver.tighten(List.of(1L, 2L)));
        }
    }
}
