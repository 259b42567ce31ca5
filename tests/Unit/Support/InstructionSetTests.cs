using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Sola.Numerics;

namespace Sola.Tests.Support;

/// <summary>
/// The runtime ignores a switch that it does not know, which would make the repeated runs prove nothing.
/// </summary>
[Trait("Category", "Numerics")]
public sealed class InstructionSetTests
{
    [Fact]
    public void The_run_uses_the_instructions_that_the_build_script_asked_for()
    {
        switch (Environment.GetEnvironmentVariable("SOLA_EXPECT_OFF"))
        {
            case "avx512":
                Assert.False(Avx512F.IsSupported);
                Assert.Equal(Avx2.IsSupported ? 4 : 2, Simd.Width);
                break;
            case "all":
                Assert.False(Vector128.IsHardwareAccelerated);
                Assert.Equal(2, Simd.Width);
                break;
            default:
                Assert.Equal(
                    Avx512F.IsSupported ? 8
                        : Avx2.IsSupported ? 4
                        : 2,
                    Simd.Width
                );
                break;
        }
    }

    [Fact]
    public void The_run_with_assertions_has_a_Core_that_was_built_with_them()
    {
        string built = typeof(Simd).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        Assert.True(built == "Debug" || Environment.GetEnvironmentVariable("SOLA_EXPECT_DEBUG") is null, built);
    }
}
