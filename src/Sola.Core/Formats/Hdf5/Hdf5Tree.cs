namespace Sola.Formats.Hdf5;

/// <summary>A path in a file, and the object that it leads to. A link to another file has none.</summary>
internal sealed record Hdf5Entry(string Path, Link Link, Hdf5Object? Target);

/// <summary>The objects of an HDF5 file, by their paths.</summary>
internal sealed class Hdf5Tree
{
    private const int DeepestGroup = 16;

    private readonly Dictionary<long, Hdf5Object> objects = [];
    private readonly List<Hdf5Entry> entries = [];
    private readonly StructureReader reader;
    private readonly GlobalHeap heap;

    /// <param name="reader">Needed only until the tree is made.</param>
    /// <param name="enters">Whether the members of a group are wanted.</param>
    public Hdf5Tree(StructureReader reader, Func<Hdf5Entry, bool> enters)
    {
        (this.reader, heap) = (reader, new(reader));
        Root = At(reader.File.Root);
        Walk([Root], "", enters);
    }

    public Hdf5Object Root { get; }

    public IReadOnlyList<Hdf5Entry> Entries => entries;

    private Hdf5Object At(long address) =>
        objects.GetValueOrDefault(address) ?? (objects[address] = new(reader, heap, address));

    private void Walk(Hdf5Object[] groups, string prefix, Func<Hdf5Entry, bool> enters)
    {
        foreach (Link link in groups[^1].Members)
        {
            FileLimits.Check(entries.Count + 1, FileLimits.Arrays, "datasets and groups", reader.File.Owner);
            Hdf5Entry entry = new(prefix + link.Name, link, Follow(groups[^1], link, DeepestGroup));
            reader.Charge(entry.Path.Length);
            entries.Add(entry);
            if (
                entry.Target is Hdf5Object inner
                && groups.Length <= DeepestGroup
                && !groups.Contains(inner)
                && enters(entry)
            )
            {
                Walk([.. groups, inner], entry.Path + "/", enters);
            }
        }
    }

    /// <summary>Null for a link that leads out of the file, to nothing, or round in a circle.</summary>
    private Hdf5Object? Follow(Hdf5Object group, Link link, int hopsLeft)
    {
        if (link.Address != Fields.Undefined)
        {
            return At(link.Address);
        }

        if (link.Path is null || link.OtherFile is not null || hopsLeft == 0)
        {
            return null;
        }

        Hdf5Object? here = link.Path.StartsWith('/') ? Root : group;
        foreach (string step in link.Path.Split('/').Where(step => step is not ("" or ".")))
        {
            reader.Charge(0);
            here = here?.Members.FirstOrDefault(member => member.Name == step) is Link next
                ? Follow(here, next, hopsLeft - 1)
                : null;
        }

        return here;
    }
}
