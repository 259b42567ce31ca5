using Sola.Data;
using Sola.Formats;
using Sola.Inversion;
using Sola.Tests.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Fixtures;

/// <summary>Version 3 of the layout, which keeps compact weights within their reach.</summary>
public sealed class SavedWeightsTests : Scratch
{
    [Theory]
    [InlineData(".fits")]
    [InlineData(".h5")]
    public void Weights_are_saved_without_their_zeros_and_come_back_whole(string extension)
    {
        RandomProblem problem = new(1);
        Target[] targets = [problem.Target(), problem.Target(1)];
        var saved = Solver.Invert(problem.Kernels, problem.Noise, targets, TradeOff.FromMu(0.05));
        string path = PathOf("weights" + extension);

        SolaFile.Save(path, [.. saved]);

        int side = 2 * saved[0].Settings.Reach!.Value + 1;
        StoredArray stored = ArrayFile.Open(path, Context).AllSets()[0];
        Assert.True(side < saved[0].GridSize);
        Assert.Equal([2, 4, side, side], stored.Shape);
        Assert.Equal((3, side / 2 + 1.0), (stored.Header.Integer("SOLAVERS"), stored.Header.Number("CRPIX1")));
        Assert.All(saved.Zip(SolaFile.Load(path, Context).Cast<InversionResult>()), both =>
        {
            Assert.Equal(both.First.Weights.Shape, both.Second.Weights.Shape);
            Assert.Equal(both.First.Weights.ToArray(), both.Second.Weights.ToArray());
        });
    }

    [Theory]
    [InlineData("inversions.fits")]
    [InlineData("inversions.h5")]
    public void A_file_of_version_3_has_its_weights_in_the_middle_of_the_grid(string name)
    {
        string path = Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "v3", name);
        PlaneSource stored = ArrayFile.Open(path, Context).AllSets()[0].ToPlanes(Context);
        double[] square = new NumericArray(stored, (int)stored.Count).Slice(1).ToArray();

        var inversion = (InversionResult)Assert.Single(SolaFile.Load(path, Context));

        (int n, int reach) = (inversion.Settings.GridSize!.Value, inversion.Settings.Reach!.Value);
        double Expected(int y, int x) =>
            Math.Max(Math.Abs(y), Math.Abs(x)) > reach ? 0 : square[(y + reach) * (2 * reach + 1) + x + reach];
        Assert.True(stored.Rows < n && square.Any(weight => weight != 0));
        Assert.Equal([2, n, n], inversion.Weights.Shape);
        Assert.Equal(
            RandomProblem.Pairs(n, n).Select(at => Expected(at.First - n / 2, at.Second - n / 2)),
            inversion.Weights.Slice(1).ToArray()
        );
    }
}
