BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location -LiteralPath $TestDrive
}

AfterAll {
    Pop-Location
}

Describe 'examples/MeridionalFlow.ps1' {
    It 'finds the flows that it painted, and takes out the false one' {
        $rows = & (Get-RepositoryPath examples/MeridionalFlow.ps1) ring

        $rows | Should -HaveCount 10
        foreach ($row in $rows) {
            $sine, $cosine = [Math]::SinCos($row.Latitude * [Math]::PI / 180)[0, 1]
            $truth = $row.Quantity -eq 'vx' ? -70 * 4.373 * $sine * $sine * $cosine : 30 * $sine * $cosine
            [Math]::Abs($row.Mean - $truth) | Should -BeLessThan (3 * $row.Noise)
            $row.Noise | Should -BeLessThan 3
        }
        $rows[-1].CentreToLimb | Should -BeGreaterThan 4
        "$($rows | Out-String)" | Should -Match 'removed'
        (Get-ChildItem ring).Name | Should -Be profile.csv, profile.png, sun.png
    }
}

Describe 'The maps of a survey' -Skip:$IsWindows {
    BeforeAll {
        # Were the stand-in not executable, the next on the PATH would be called, and that may be a real cluster's.
        Get-ChildItem -LiteralPath $PSScriptRoot/Support/Slurm | ForEach-Object { $_.UnixMode | Should -Match '^-..x' }
        $script:path = $env:PATH
        $env:PATH, $env:STAND_IN = "$PSScriptRoot/Support/Slurm:$path", $TestDrive

        $inputs = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits }
        $script:inversions = 1, 2 | New-SolaTarget -Quantity vx, vy -Fwhm 15 -DepthFwhm 2 | Invoke-SolaInversion @inputs
        foreach ($west in -20, 24) {
            New-SolaTravelTime @inputs -UniformFlow 40, 0 -Seed $west -Size 64 -Longitude (4 + $west) -Latitude 30 `
                -FromMeridian $west -RotationRate (430 + $west) | Export-SolaData "patch$west.fits"
        }
        $null = $inversions | Submit-SolaJob survey -TravelTime patch*.fits -ShardCount 1 -ErrorAction Stop
        Invoke-ScriptFile survey/Sola/Invoke-Shard.ps1 0, 0
        $script:received = Receive-SolaJob survey -ErrorAction Stop
        $script:direct = Get-SolaTravelTime patch*.fits | Get-SolaMap $inversions
    }

    AfterAll {
        $env:PATH, $env:STAND_IN = $path, $null
    }

    It 'give the same profile and the same joined map as those made here' {
        $received.Longitude | Sort-Object -Unique | Should -Be 28, 344
        "$($received | Measure-SolaMap -Step 4)" | Should -Be "$($direct | Measure-SolaMap -Step 4)"
        ($received | Join-SolaMap).Mean | Should -Be ($direct | Join-SolaMap).Mean
    }

    It 'each keep their place in one file, where astropy finds it' {
        $received | Export-SolaData patches.fits
        $centres = @'
from astropy.io import fits
from astropy.wcs import WCS
file = fits.open("patches.fits")
for row in file["TARGETS"].data[::4]:
    header = file[0 if row["SET"] == 1 else f"MAP{row['SET']}"].header
    longitude, latitude = WCS(header, naxis=2).wcs_pix2world(32, 32, 0)
    print(f"{longitude % 360:.3f} {latitude:.3f} {header['ROTRATE']:.0f} {row['LONGITUDE']:.0f}")
'@
        Invoke-Python $centres | Sort-Object | Should -Be '28.000 30.000 454 28', '344.000 30.000 410 344'
    }

    It 'are cut in depth only where they have several depths' {
        $received | Export-SolaPlot cut.svg -Cut y -At 3 -Quantity vy
        Get-Content cut.svg -Raw | Should -Match 'vy along x = 2.92 Mm, lon 344'
        { $received[0, 1] | Export-SolaPlot flat.svg -Cut x } | Should -Throw -ErrorId 'NoCut,*'
        { $received | Export-SolaPlot far.svg -Cut x -At 99 } | Should -Throw -ErrorId 'OutOfRange,*'
    }
}
