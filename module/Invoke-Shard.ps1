<#
.SYNOPSIS
Runs one shard of the job folder that this copy of the module lies in. job.sbatch calls it; it is not for users.
#>
param([int] $Shard, [long] $MemoryLimit)

$ErrorActionPreference = 'Stop'
$folder = [IO.Path]::GetDirectoryName($PSScriptRoot)
$errorFile = [IO.Path]::Combine($folder, 'shards', "$Shard.error")
$null = [IO.Directory]::CreateDirectory([IO.Path]::GetDirectoryName($errorFile))
[IO.File]::Delete($errorFile)
try {
    # Not by #Requires, which would leave no error file. Up to here, the script must suit an older PowerShell.
    $version = $PSVersionTable.PSVersion
    if ([version]::new($version.Major, $version.Minor) -lt '7.6') {
        throw "$([Environment]::MachineName) has PowerShell $version in $PSHOME, and Sola needs 7.6 or later. " +
            'Install it on the nodes, or submit from a PowerShell that lies on a file system which they share.'
    }

    # Only Sola.Core is needed, so the cmdlets and views are not loaded.
    $loader = [Reflection.Assembly]::LoadFile([IO.Path]::Combine($PSScriptRoot, 'lib', 'Sola.Loader.dll'))
    $core = $loader.GetType('Sola.Loader.ModuleContext', $true)::Instance.LoadFromAssemblyName('Sola.Core')
    exit $core.GetType('Sola.Cluster.ShardRunner', $true)::RunTask($folder, $Shard, $MemoryLimit)
}
catch {
    [IO.File]::WriteAllText($errorFile, $_.Exception.GetBaseException().Message)
    [Console]::Error.WriteLine($_.Exception.GetBaseException())
    exit 1
}
