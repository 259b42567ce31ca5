BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    $inputs = @{ Kernel = Get-SolaKernel "$TestDrive/kernels.fits"; Noise = Get-SolaNoise "$TestDrive/noise.fits" }
    New-SolaTarget -Depth 1 -Quantity vx, vy -Fwhm 15 -DepthFwhm 2 |
        Invoke-SolaInversion @inputs -NoiseLevel 30 3>$null | Export-SolaData "$TestDrive/good.fits"
    New-SolaTarget -Depth 1 -Quantity vx, vy -Fwhm 15 -DepthFwhm 2 |
        Invoke-SolaInversion @inputs -NoiseLevel 30 -GridSize 84 3>$null | Export-SolaData "$TestDrive/periodic.fits"
    New-SolaTarget -Depth 6 -Quantity vz -Fwhm 3 -DepthFwhm 1 |
        Invoke-SolaInversion @inputs -NoiseLevel 100 -MassConserving:$false 3>$null |
        Export-SolaData "$TestDrive/bad.fits"

    function Invoke-Example([string] $File, [string] $Bound, [double] $Value) {
        $example = Get-RepositoryPath examples/Acceptance.Tests.ps1
        Invoke-ChildShell -ArgumentList (Get-Module Pester).Path, $example, "$TestDrive/$File", $Bound, $Value {
            Import-Module $args[0]
            $data = @{ Path = $args[2] } + ($args[3] ? @{ $args[3] = [double] $args[4] } : @{})
            $container = New-PesterContainer -Path $args[1] -Data $data
            $run = Invoke-Pester -Container $container -PassThru -Output None
            "$($run.PassedCount) passed, $($run.FailedCount) failed"
        }
    }
}

Describe 'The acceptance tests that users copy' {
    It 'accept shallow horizontal flows' {
        Invoke-Example good.fits MaximumNoise 30.1 | Should -Be '12 passed, 0 failed'
    }

    It 'bound the noise of a map, which periodic weights raise over the 30 m/s asked for' {
        Invoke-Example periodic.fits MaximumNoise 30.1 | Should -Be '10 passed, 2 failed'
    }

    It 'reject, on every count, a target that the kernels cannot reach' {
        Invoke-Example bad.fits MaximumCrossTalk 1e-6 | Should -Be '0 passed, 6 failed'
    }
}
