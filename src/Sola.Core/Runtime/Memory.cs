namespace Sola;

internal static class Memory
{
    public static void Check(double bytes, string what, string remedy) => MemoryBudget.Check(bytes, what, remedy);
}
