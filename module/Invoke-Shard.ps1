<#
.SYNOPSIS
Runs one shard of the job folder that this copy of the module lies in. job.sbatch calls it; it is not for users.
#>
param([int] $Shard, [long] $MemoryLimit)

$ErrorActionPreference = 'Stop'

# Only Sola.Core is needed, so the cmdlets and views are not loaded.
$loader = [Reflection.Assembly]::LoadFile([IO.Path]::Combine($PSScriptRoot, 'lib', 'Sola.Loader.dll'))
$core = $loader.GetType('Sola.Loader.ModuleContext')::Instance.LoadFromAssemblyName('Sola.Core')
exit $core.GetType('Sola.Cluster.ShardRunner')::RunTask([IO.Path]::GetDirectoryName($PSScriptRoot), $Shard, $MemoryLimit)
