using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Tests.Runtime;

/// <summary>These count the whole process's buffers, so no other test runs beside them.</summary>
[CollectionDefinition(nameof(NativeMemoryTests), DisableParallelization = true)]
[Collection(nameof(NativeMemoryTests))]
public class NativeMemoryTests
{
    [Fact]
    public void A_correlation_whose_second_buffer_is_refused_frees_the_first()
    {
        ComputedPlanes planes = new(2, 8, 8, (_, plane) => plane.Clear());
        TileAxis y = new(8, 8, true, 1 << 20),
            x = new(8, 8, true, 8);
        long before = Held();

        // Room for this many tiles is more than any address space.
        SolaException error = Assert.Throws<SolaException>(() =>
            new Correlation("", planes, [planes], true).Compute(new(y, x, 1, int.MaxValue), RunContext.Default)
        );

        Assert.Equal(("OutOfMemory", before), (error.Id, NativeBuffer.Held));
    }

    [Fact]
    public void An_owner_frees_what_it_has_unless_it_was_kept()
    {
        long before = Held();
        Owner kept;
        using (
            Owner lost = new(),
                saved = new()
        )
        {
            lost.Add(new NativeBuffer(100));
            saved.Add(new NativeBuffer(7));
            kept = saved.Keep();
        }

        Assert.Equal(before + 7, NativeBuffer.Held);
        kept.Dispose();
        Assert.Equal(before, NativeBuffer.Held);
    }

    private static long Held()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return NativeBuffer.Held;
    }
}
